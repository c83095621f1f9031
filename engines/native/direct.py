"""LLVM through the C functions of llvmlite's library, without its Python layer.

That layer takes four times as long to import as the library takes to load. The functions are private and have changed
before, so they are used only with the releases in `RELEASES`. A test compares `SIGNATURES` with llvmlite's own.
"""

import os
import sys
from contextlib import ExitStack
from ctypes import CDLL, POINTER, byref, c_bool, c_char_p, c_int, c_uint64, c_void_p
from functools import cache
from types import SimpleNamespace
from typing import Any

import llvmlite
from llvmlite.utils import get_library_name

RELEASES = ("0.48.0", "0.49.0", "0.50.0")

_Object, _Text, _Message = c_void_p, c_char_p, POINTER(c_char_p)
SIGNATURES: dict[str, tuple[Any, ...]] = {
    "InitializeNativeTarget": (None,),
    "InitializeNativeAsmPrinter": (None,),
    "TryAllocateExecutableMemory": (c_int,),
    "GetDefaultTargetTriple": (None, _Message),
    "GetTargetFromTriple": (_Object, _Text, _Message),
    "CreateTargetMachine": (_Object, _Object, _Text, _Text, _Text, c_int, _Text, _Text, c_int, c_int, _Text),
    "ContextCreate": (_Object,),
    "ContextDispose": (None, _Object),
    "ParseAssembly": (_Object, _Object, _Text, _Message),
    "VerifyModule": (c_bool, _Object, _Message),
    "CreatePipelineTuningOptions": (_Object,),
    "DisposePipelineTuningOptions": (None, _Object),
    "CreatePassBuilder": (_Object, _Object, _Object),
    "DisposePassBuilder": (None, _Object),
    "buildPerModuleDefaultPipeline": (_Object, _Object, c_int),
    "RunNewModulePassManager": (None, _Object, _Object, _Object),
    "DisposeNewModulePassManger": (None, _Object),
    "CreateMCJITCompiler": (_Object, _Object, _Object, c_bool, _Message),
    "AddModule": (None, _Object, _Object),
    "FinalizeObject": (None, _Object),
    "GetFunctionAddress": (c_uint64, _Object, _Text),
    "DisposeExecutionEngine": (None, _Object),
}
"""Each function's result, and then its parameters."""


def is_supported() -> bool:
    """Only on Linux, where it is tested; other systems need their own settings."""
    return llvmlite.__version__ in RELEASES and sys.platform == "linux" and os.uname().machine == "x86_64"


@cache
def _library() -> SimpleNamespace:
    library = CDLL(os.path.join(os.path.dirname(llvmlite.__file__), "binding", get_library_name()))
    functions = {name: library[f"LLVMPY_{name}"] for name in SIGNATURES}
    for name, function in functions.items():
        function.restype, *function.argtypes = SIGNATURES[name]
    return SimpleNamespace(**functions)


def _checked(function: Any, *arguments: object) -> Any:
    """Calls a function whose last parameter receives the cause of a failure."""
    message = c_char_p()
    result = function(*arguments, byref(message))
    if message.value:
        raise RuntimeError(message.value.decode(errors="replace"))
    return result


@cache
def _target() -> tuple[int, bytes | None]:
    triple = c_char_p()
    _library().GetDefaultTargetTriple(byref(triple))
    return _checked(_library().GetTargetFromTriple, triple), triple.value


def prepare() -> None:
    llvm = _library()
    llvm.InitializeNativeTarget()
    llvm.InitializeNativeAsmPrinter()
    if number := llvm.TryAllocateExecutableMemory():
        raise OSError(number, "the system allows no executable memory")


class Engine:
    """It has a context of its own, so different engines may work at once."""

    _engine = _context = None

    def __init__(self, level: int) -> None:
        self._llvm = llvm = _library()
        self._machine = llvm.CreateTargetMachine(*_target(), b"", b"", level, b"default", b"jitdefault", 0, 1, b"")
        if not self._machine:
            raise RuntimeError("LLVM does not know this processor")
        self._context = llvm.ContextCreate()
        # The engine owns the machine and every module from here on.
        self._engine = _checked(llvm.CreateMCJITCompiler, self._parse(""), self._machine, False)

    def __del__(self) -> None:
        if self._engine:
            self._llvm.DisposeExecutionEngine(self._engine)
        if self._context:
            self._llvm.ContextDispose(self._context)

    def add(self, source: str, *, runs_passes: bool) -> None:
        module = self._parse(source)
        if runs_passes:
            self._run_passes(module)
        self._llvm.AddModule(self._engine, module)
        self._llvm.FinalizeObject(self._engine)

    def address(self, name: str) -> int:
        return int(self._llvm.GetFunctionAddress(self._engine, name.encode()))

    def _parse(self, source: str) -> int:
        module: int = _checked(self._llvm.ParseAssembly, self._context, source.encode())
        _checked(self._llvm.VerifyModule, module)
        return module

    def _run_passes(self, module: int) -> None:
        llvm = self._llvm
        with ExitStack() as cleanup:
            cleanup.callback(llvm.DisposePipelineTuningOptions, options := llvm.CreatePipelineTuningOptions())
            cleanup.callback(llvm.DisposePassBuilder, builder := llvm.CreatePassBuilder(self._machine, options))
            cleanup.callback(llvm.DisposeNewModulePassManger, passes := llvm.buildPerModuleDefaultPipeline(builder, 1))
            llvm.RunNewModulePassManager(passes, module, builder)
