"""Seeded random commands, each checked against a plain list of all the run's states."""

import json
import os
import random

import pytest

from debugger.commands.console import execute, parse_line
from debugger.core import checkpoints, run_loop, timeline, watches
from debugger.core.context import Context
from debugger.core.options import Options
from debugger.core.session import Session
from debugger.languages.loading import load
from debugger.languages.registry import language_of
from engines.limits import NEVER, Limits
from engines.loda.runtime import Runtime
from tests.support import random_loda, random_wordy
from tests.support.cases import LANGUAGES
from tests.support.model import Count, Model

GAMES = int(os.environ.get("LDBG_FUZZ_ROUNDS", "40")) // 3
TURNS = 60
MOST_STEPS = 200
CELLS = 4


@pytest.fixture(autouse=True)
def everything_early(monkeypatch):
    """Short runs then have checkpoints, cached calls and compiled loops, however fast the machine is."""
    monkeypatch.setattr(checkpoints, "_FIRST_INTERVAL", 1e-9)
    monkeypatch.setattr(checkpoints, "_WORK_PER_SNAPSHOT", 0)
    monkeypatch.setattr(run_loop, "_SLICE_SECONDS", 1000)
    monkeypatch.setattr(timeline, "_NEAR_GAPS", (40, 5))
    monkeypatch.setattr(watches, "_FALSE_ALARMS", 2)
    monkeypatch.setitem(Runtime.__init__.__kwdefaults__, "hot_after", 4)


def sums(rng):
    """Lines through which an edit of any cell soon reaches the result."""
    return [f"add ${rng.choice([0, 0, 1, 2])},{rng.choice(['$1', '$2', '$3', 1])}" for _ in range(rng.randint(1, 3))]


def loda_files(rng):
    """Half are any program. Half make the same nested calls over and over, which is what the call cache is for."""
    if rng.random() < 0.5:
        return {"A000001.asm": random_loda.source(rng, (), 1), "main.asm": random_loda.source(rng, [1])}
    programs = {
        "A000001.asm": ["mov $3,1", "lpb $3", *sums(rng), "sub $3,1", "lpe", *sums(rng), "add $0,$1"],
        "A000002.asm": [*sums(rng), "seq $0,1", *sums(rng)],
        "main.asm": ["mov $3,9", "lpb $3", "mov $1,$3", "mod $1,2", "seq $1,2", "add $0,$1", "sub $3,1", "lpe"],
    }
    return {name: "\n".join(lines) for name, lines in programs.items()}


class Game:
    """Each `play_` method gives the session a command, and does to the model what the manual says of it."""

    def __init__(self, language, seed, folder):
        self.rng = rng = random.Random(seed)
        self.is_loda, self.folder = language == "loda", folder
        files = loda_files(rng) if self.is_loda else {"main.wordy": random_wordy.source(rng)}
        folder.mkdir()
        for name, text in files.items():
            (folder / name).write_text(text)
        self.main = folder / name
        options = Options(limits=Limits(max_steps=MOST_STEPS, max_digits=200))
        options = options.replace(n=rng.randint(0, 9)) if self.is_loda else options.replace(seed=seed)
        self.session = Session(load(str(self.main), options, lambda notice: None))
        if not self.is_loda:
            self.session.debuggee.streams.give_input("12 x -3 é\n" * 9)
            self.session.debuggee.streams.give_input(None)
            self.session.debuggee.runtime.hot_after = 1
        self.state_of = random_loda.state if self.is_loda else random_wordy.state
        self.model = Model(self.state_of, MOST_STEPS)
        self.is_reloaded = False
        self.list_states()

    def run(self, command):
        print(command)
        return execute(Context(self.session), parse_line(command))

    def conditions(self):
        return {each.number: each.condition for each in self.session.breakpoints}

    def list_states(self, conditions=None):
        self.model.list_states(self.session.debuggee, conditions or self.conditions())

    def check(self):
        session, model = self.session, self.model
        assert session.position == model.position
        assert self.state_of(session.machine) == model.here.state
        assert (session.last_event().writes if model.position else None) == model.here.writes
        assert {each.number: each.ignore for each in session.breakpoints} == {
            number: count.left for number, count in model.counts.items()
        }

    def move(self, command, target, depth=-1, **until):
        if target < self.model.position or self.model.position < MOST_STEPS:
            assert [each.number for each in self.run(command).stop.breakpoints] == self.model.walk(
                target, depth, **until
            )

    def play_step(self):
        count = self.rng.choice([1, 1, 2, 5, 30])
        self.move(f"step {count}", self.model.position + count)

    def play_back(self):
        """Often by just enough to reach a hit, which must then count as one."""
        here = self.model.position
        to_hits = [here - at for at in range(here) if self.model.rows[at].met]
        count = self.rng.choice([1, 2, 5, 30, *to_hits[-1:] * 3])
        self.move(f"back {count}", here - count)

    def play_continue(self):
        self.move(*self.rng.choice([("continue", NEVER), ("continue", NEVER), ("reverse-continue", -1)]))

    def play_to_hit(self):
        hits = self.rng.randint(2, 6)
        command, target = self.rng.choice([("continue", NEVER), ("rc", -1)])
        self.move(f"{command} {hits}", target, hits=hits)

    def play_advance(self):
        places = [row.place for row in self.model.rows if row.place]
        if places:
            place, calls = self.rng.choice(places), self.model.here.calls
            location = self.session.debuggee.locations.location(place)
            self.move(f"advance {location}", NEVER, is_goal=lambda row: row.place == place or row.calls < calls)

    def play_run(self):
        model, conditions = self.model, self.conditions()
        stop = self.run("run").stop
        self.restart_model(conditions)
        hit = model.hit(model.met_at_start(self.session.debuggee)) or model.walk(NEVER)
        assert [each.number for each in stop.breakpoints] == hit

    def play_over(self):
        depth = self.model.here.depth
        moves = [("next", NEVER, depth), ("reverse-next", -1, depth), ("finish", NEVER, depth - 1)]
        self.move(*self.rng.choice([*moves, ("reverse-finish", -1, depth - 1)]))

    def play_goto(self):
        self.model.position = self.rng.randint(0, min(self.model.last, self.rng.choice([15, MOST_STEPS])))
        self.run(f"goto {self.model.position}")

    def play_set(self):
        model, cell, value = self.model, self.rng.randrange(CELLS), self.rng.randrange(9)
        self.run(f"set ${cell} = {value}")
        model.edits = [*(edit for edit in model.edits if edit[0] <= model.position), (model.position, cell, value)]
        model.forget_hits_from(model.position)
        self.list_states()

    def play_set_and_ask(self):
        """An edit is hardest to trace once the loop or call around it is over, and most so from the loop's edges."""
        rows = self.model.rows
        edges = [at for at in range(1, self.model.last) if rows[at].depth > rows[at - 1].depth or not rows[at].writes]
        self.model.position = self.rng.choice(edges or [0])
        self.run(f"goto {self.model.position}")
        self.play_set()
        self.move("finish", NEVER, self.model.here.depth - 1)
        self.play_why()

    def play_break(self):
        rng, debuggee = self.rng, self.session.debuggee
        if len(self.model.counts) == 2:
            number = rng.choice(list(self.model.counts))
            self.run(f"delete {number}")
            del self.model.counts[number]
        program_name = self.session.selected_frame().program
        here = f"break {rng.randint(1, len(debuggee.locations.outline(program_name)))}"
        others = ["break rollback", "break op add", "break A000001:2"] if self.is_loda else ["break label"]
        cell = f"${rng.randrange(CELLS)}"
        other = f"${rng.randrange(CELLS)}"
        values = [f"{cell} > 4", f"{cell} + {other}", f"{cell} / 9", f"$({cell} % 4) + 0", f"7 / ({cell} % 3) > 9"]
        values += [f"{cell} > 2 and {other} % 2", f"{cell} - n"]
        values += [f"{cell} + iteration", "step / 20"] if program_name == debuggee.name else []
        watched = [f"watch {value}" for value in (cell, cell, *rng.sample(values, 4))]
        command, condition = rng.choice([here, here, f"t{here}", *watched, *others]), self.any_condition()
        self.run(f"{command} if {condition}" if condition else command)
        self.model.counts[list(self.session.breakpoints)[-1].number] = Count(is_temporary=command.startswith("tbreak"))
        self.list_states()

    def any_condition(self):
        cell = f"${self.rng.randrange(CELLS)}"
        return self.rng.choice(["", "", f"{cell} % 3 == 1", f"{cell} > 4", "step % 7 == 3", "step > 90"])

    def play_watch(self):
        """A long search in both directions, in which watches change their ways."""
        self.play_break()
        self.move("continue 9", NEVER, hits=9)
        self.check()
        self.move("rc 9", -1, hits=9)

    def play_condition(self):
        if self.model.counts:
            number = self.rng.choice(list(self.model.counts))
            self.run(f"condition {number} {self.any_condition()}")
            count = self.model.counts[number]
            count.given, count.passed = count.left, set()
            self.list_states()

    def play_ignore(self):
        if self.model.counts:
            number, count = self.rng.choice(list(self.model.counts)), self.rng.randrange(5)
            self.run(f"ignore {number} {count}")
            self.model.counts[number] = Count(count, count, is_temporary=self.model.counts[number].is_temporary)

    def play_restart(self):
        self.run(self.rng.choice(["restart", "start"]))
        self.restart_model()

    def restart_model(self, conditions=None):
        model = self.model
        if model.edits or self.is_reloaded:
            model.begin_counts_anew()
        model.position, model.edits, self.is_reloaded = 0, [], False
        self.list_states(conditions)

    def play_reload(self):
        model = self.model
        self.main.write_text(self.main.read_text() + "\n")
        self.run("reload")
        target = NEVER if model.here.finished else model.position
        model.forget_hits_from(model.edits[0][0] if model.edits else NEVER)
        if not target:
            model.begin_counts_anew()
        model.edits, self.is_reloaded = [], True
        self.list_states()
        model.position = min(target, model.last)
        self.check()
        self.run(f"goto {model.position}")

    def play_why(self):
        for cell in range(CELLS):
            origin = language_of(self.session.debuggee).origin(self.session, cell, self.session.selected_frame().memory)
            assert origin.value == self.model.here.cells.get(cell, 0)
            if origin.rule == "set":
                assert (origin.step, cell, origin.value) in self.model.edits

    def play_record(self):
        model, path = self.model, self.folder / "trace.json"
        self.run(f"record {path}")
        trace = json.loads(path.read_bytes())
        edits = [(edit["step"], int(edit["cell"]), int(edit["value"])) for edit in trace.get("edits", [])]
        assert edits == [edit for edit in model.edits if edit[0] <= model.position]
        assert len(trace["steps"]) == model.position


WEIGHTS = {"step": 3, "back": 3, "continue": 5, "over": 3, "goto": 4, "set": 4, "break": 3, "ignore": 2, "why": 3}
WEIGHTS |= {"restart": 1, "reload": 1, "record": 0.5, "set_and_ask": 2}
WEIGHTS |= {"to_hit": 3, "advance": 2, "run": 1, "condition": 1, "watch": 2}


@pytest.mark.parametrize("language", LANGUAGES)
def test_random_commands_agree_with_a_list_of_all_states(language, tmp_path):
    for seed in range(GAMES):
        print("seed", seed)
        game = Game(language, seed, tmp_path / str(seed))
        for name in game.rng.choices(list(WEIGHTS), list(WEIGHTS.values()), k=TURNS):
            getattr(game, f"play_{name}")()
            game.check()
