"""Sessions on seeded random programs of both languages."""

import random

from debugger.core.options import Options
from debugger.core.session import Session
from debugger.languages.loda.debuggee import LodaDebuggee
from debugger.languages.wordy.debuggee import WordyDebuggee
from engines.limits import Limits
from engines.loda.runtime import Runtime
from engines.wordy.pseudocode import read_pseudocode
from engines.wordy.streams import Input
from tests.support import random_loda, random_wordy

LANGUAGES = ["loda", "wordy"]
MOST_STEPS = 1500


class Case:
    def __init__(self, language, seed):
        self.rng = rng = random.Random(seed)
        if language == "loda":
            program, library = random_loda.case(rng)
            options = Options(n=rng.randint(0, 12), limits=library.limits)
            self.debuggee = LodaDebuggee(program, Runtime(library, hot_after=1), None, options, print)
            self.state = random_loda.state
            self.condition = lambda: random_loda.condition(rng, program, library)
        else:
            program = read_pseudocode(random_wordy.source(rng), "main.wordy")
            options = Options(seed=seed, limits=Limits(max_digits=500), language="pseudocode")
            self.debuggee = WordyDebuggee(program, Input("12 x -3 é\n" * 9), options, print)
            self.debuggee.runtime.hot_after = 1
            self.state = random_wordy.state
            self.condition = lambda: random_wordy.condition(rng, program)
        self.session = Session(self.debuggee)

    def edit_somewhere(self):
        self.session.goto(self.rng.randrange(200))
        if len(self.session.machine.cells()) < 10:
            self.session.set(self.rng.randrange(6), self.rng.randrange(9))
