"""`ldbg run`, `why` and `profile` for the toy language."""

from debugger.analysis.origins import Origin
from debugger.analysis.profile import Count, Profiler
from debugger.core.run_loop import RunLoop
from engines.machine import Place, StopCondition, StopKind


def run(debuggee, write, poll, counts_steps):
    machine = debuggee.start()
    RunLoop(machine, debuggee.edits, poll).run_to_end(debuggee.options.limits.last_step)
    write(b"%d\n" % (machine.position if counts_steps else machine.registers.get(1, 0)))


def origin(session, cell, frame):
    def at(position):
        halt = session.timeline.search_back(position, (StopCondition(StopKind.WRITE, cell=cell),))
        if halt is None:
            return Origin(f"${cell}", session.timeline.peek(0).cells().get(cell, 0), "start", "its first value")
        step, place, name, (write,) = halt.event
        return Origin(f"${cell}", write.new, name, name, step, place, lambda: [at(step - 1)])

    return at(session.position)


def profiler(debuggee, may_read):
    machine = debuggee.start()
    return Profiler(machine, lambda: [Count(Place(debuggee.name, at), runs) for at, runs in enumerate(machine.runs)])
