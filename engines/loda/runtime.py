"""What runs of LODA programs share: settings, called programs, and what has been learned about them."""

from engines.compiled import HOT_AFTER
from engines.loda import arithmetic
from engines.loda.accelerator import Accelerator
from engines.loda.counters import ProfileCounters
from engines.loda.library import Library
from engines.native.warmup import WarmUp


class Runtime:
    """For the machines of one thread. With `counters`, for one machine, whose steps it counts."""

    def __init__(
        self,
        library: Library | None = None,
        *,
        counters: ProfileCounters | None = None,
        hot_after: int = HOT_AFTER,
        warmup: WarmUp | None = None,
    ) -> None:
        self.library = library or Library()
        self.limits = self.library.limits
        self.strict = self.library.strict
        self.functions = arithmetic.functions(self.limits, self.strict)
        self.hot_after = hot_after
        self.accelerator = Accelerator(self.library, counters, hot_after, warmup or WarmUp(self.library.notify))
