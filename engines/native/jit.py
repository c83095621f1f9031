"""Turns LLVM's text form into functions that Python can call, and gives them memory to work in."""

import ctypes
import mmap
import sys
from collections.abc import Callable
from functools import cache

from llvmlite import binding

_OPTIMISATION = 1
"""The text is already simple, so no pass runs over it. At this level the code generator still allocates registers."""


@cache
def prepare() -> None:
    """Raises `OSError` or `RuntimeError` where machine code cannot be made or run."""
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    binding.check_jit_execution()


class Words:
    """Zeroed 64-bit integers at a fixed address. Pages that are never touched cost nothing."""

    def __init__(self, count: int) -> None:
        # Private, so that a forked worker does not write into its parent's.
        memory = mmap.mmap(-1, 8 * count) if sys.platform == "win32" else mmap.mmap(-1, 8 * count, mmap.MAP_PRIVATE)
        self.view = memoryview(memory).cast("q")
        self.address = ctypes.addressof(ctypes.c_char.from_buffer(memory))


class Jit:
    """Functions may call those of earlier modules. All live as long as this object."""

    def __init__(self) -> None:
        machine = binding.Target.from_default_triple().create_target_machine(opt=_OPTIMISATION, jit=True)
        self._engine = binding.create_mcjit_compiler(binding.parse_assembly(""), machine)

    def add(self, source: str) -> None:
        module = binding.parse_assembly(source)
        module.verify()
        self._engine.add_module(module)
        self._engine.finalize_object()

    def function(self, name: str, parameters: int) -> Callable[..., int]:
        """It takes and gives 64-bit integers, and runs without Python's global lock."""
        signature = ctypes.CFUNCTYPE(ctypes.c_int64, *[ctypes.c_int64] * parameters)
        function: Callable[..., int] = signature(self._engine.get_function_address(name))
        function.owner = self  # type: ignore[attr-defined]
        return function
