"""Every row of every LODA pane, for random programs, positions, cursors and widths."""

from math import inf
from time import perf_counter

from debugger.languages.loda.readings import readings_of
from debugger.tui.loda.presenter import LodaPresenter
from debugger.tui.view import Attention
from engines.machine import Place
from tests.support.cases import Case
from tests.support.programs import session_for


def shown_with_reading(presenter, session, cursor=None, is_in_companion=True):
    program = session.machine.frames[session.selected_frame().memory].call.program
    readings_of(session.debuggee.library).wait(program, 60)
    presenter.attention = Attention(cursor, presenter.follows_cursor, is_in_companion)
    return presenter.present(session, inf)


def texts(rows, width):
    count = rows.layout(width, 20)
    return ["".join(text for text, _ in rows.line(row, width).parts) for row in range(-rows.heading, min(count, 200))]


def test_both_texts_agree_on_places_and_all_rows_can_be_drawn(monkeypatch):
    monkeypatch.setattr("debugger.languages.loda.values.STEPS_AHEAD", 2000)
    monkeypatch.setattr("debugger.languages.loda.history._STEPS_AHEAD", 2000)
    monkeypatch.setattr("debugger.tui.loda.presenter._FAR_AHEAD", 2000)
    for seed in range(25):
        case, presenter = Case("loda", seed), LodaPresenter()
        for _ in range(3):
            case.session.goto(case.rng.randrange(300))
            frame = case.session.machine.frames[-1]
            cursor = Place(frame.call.program.name, case.rng.randrange(len(frame.operations)))
            shown = shown_with_reading(presenter, case.session, cursor, case.rng.random() < 0.5)
            width = case.rng.choice([1, 12, 30, 50, 120])
            for rows in (shown.source, *shown.panes.values()):
                texts(rows, width)
            reading = texts(shown.companion, width)
            assert sum(line[2] in "▶✗" for line in reading) == (not case.session.machine.finished), seed
            is_dead = shown.source.statement_of[cursor.at] is None
            assert is_dead or cursor in shown.companion.places(shown.companion.row_of(cursor)), seed


def test_a_rotation_shows_no_value_from_before_it(write):
    source = "mov $1,2 / mov $2,3 / lpb $0 / sub $0,1 / mul $3,$2 / mul $3,$1 / ror $1,3 / add $1,1 / lpe / mov $0,$3"
    session = session_for(write("p.asm", source), n=1)
    session.resume()
    lines = texts(shown_with_reading(LodaPresenter(), session).companion, 120)
    assert not any("v3 = 0" in line.partition("v2  ")[2] for line in lines)
    assert " ".join(next(line for line in lines if "return" in line).split()).endswith("= 3")


def test_arrays_hold_each_cell_once_and_in_order(write):
    source = "mov $1,10 / lpb $0 / mov $$1,$1 / add $1,1 / sub $0,1 / lpe / mov $1,500 / mov $$1,7"
    session = session_for(write("p.asm", source), n=37)
    session.resume()
    for width in (20, 30, 80):
        lines = texts(shown_with_reading(LodaPresenter(), session).panes["Memory"], width)
        arrays = [line.replace("…", " ").split() for line in lines if "…" in line]
        assert all(row[0] == f"${row[1]}" for row in arrays)
        assert [int(value) for row in arrays for value in row[1:]] == list(range(10, 47))
        assert any("$500" in line and "7" in line for line in lines)


def test_no_step_in_the_assembly_waits_for_the_decoder(write):
    session, presenter = session_for(write("p.asm", "mov $1,7 / add $0,1 / mul $0,2")), LodaPresenter()
    for _ in range(2):
        assert not presenter.present(session, inf).source.statement_of
        session.step()
    presenter.present(session, perf_counter() + 60)
    assert presenter.present(session, perf_counter() + 60).source.statement_of[0] is None


def test_a_long_name_is_one_paragraph_and_never_code(write):
    name = "for each n " * 15 + "in turn"
    session = session_for(write("p.asm", f"; {name} / add $0,1"), n=1)
    rows = shown_with_reading(LodaPresenter(), session).companion
    assert [line.strip() for line in texts(rows, 200)[1:]] == [f'"""{name}"""', "▶    return n + 1"]
    assert {role for text, role in rows.line(1, 200).parts if text.strip()} == {"dim"}


def test_values_from_the_extra_pass_are_marked(write):
    session = session_for(
        write("p.asm", "lpb $0 / add $1,$0 / mul $1,$1 / add $2,$1 / sub $0,1 / lpe / mov $0,$2"), n=1
    )
    for step, remark in ((4, "v2 = 1"), (9, "↶ v2 = 2")):
        session.goto(step)
        lines = texts(shown_with_reading(LodaPresenter(), session).companion, 120)
        assert next(line for line in lines if "v2 +=" in line).rpartition("  ")[2] == remark
