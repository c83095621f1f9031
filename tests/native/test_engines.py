"""The two ways to LLVM: through llvmlite's C functions, and through its Python layer."""

import ctypes
import subprocess
import sys
from importlib import import_module

import pytest

from tests.support.programs import DOUBLE, ROOT

pytest.importorskip("llvmlite")

from engines.native import direct

SQUARE = "define i64 @square(i64 %x) {\n  %y = mul i64 %x, %x\n  ret i64 %y\n}"
FOURTH = """declare i64 @square(i64)
define i64 @fourth(i64 %x) {
  %y = call i64 @square(i64 %x)
  %z = call i64 @square(i64 %y)
  ret i64 %z
}"""
needs_direct = pytest.mark.skipif(not direct.is_supported(), reason="this llvmlite is used through its Python layer")


@pytest.fixture(params=[pytest.param("direct", marks=needs_direct), "wrapped"])
def llvm(request):
    module = import_module(f"engines.native.{request.param}")
    module.prepare()
    return module


@pytest.mark.parametrize(("level", "runs_passes"), [(0, False), (1, False), (2, True)])
def test_a_function_calls_one_of_an_earlier_module(llvm, level, runs_passes):
    engine = llvm.Engine(level)
    engine.add(SQUARE, runs_passes=runs_passes)
    engine.add(FOURTH, runs_passes=runs_passes)
    assert ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int64)(engine.address("fourth"))(-1000) == 10**12


@pytest.mark.parametrize(
    ("source", "cause"),
    [("define nonsense", "expected type"), (SQUARE.replace("mul i64 %x", "mul i64 %y"), "own value")],
)
def test_bad_code_is_an_error_and_not_a_crash(llvm, source, cause):
    with pytest.raises(RuntimeError, match=cause):
        llvm.Engine(0).add(source, runs_passes=False)


@needs_direct
@pytest.mark.parametrize("name", direct.SIGNATURES)
def test_a_signature_is_the_one_that_llvmlite_declares(name):
    from llvmlite.binding import ffi

    def kind(type_):
        is_object = issubclass(type_, ctypes._Pointer) and issubclass(type_._type_, ctypes.Structure)
        return ctypes.c_void_p if is_object else type_

    theirs, (result, *parameters) = getattr(ffi.lib, f"LLVMPY_{name}"), direct.SIGNATURES[name]
    # llvmlite leaves out the result where there is none, and one function's parameter.
    assert kind(theirs.restype) is (result or ctypes.c_int)
    assert [*map(kind, theirs.argtypes or ())] == ([] if name == "DisposeExecutionEngine" else parameters)


@pytest.mark.parametrize(
    ("setup", "is_wrapped"), [pytest.param("", False, marks=needs_direct), ("llvmlite.__version__ = '0.99.0'", True)]
)
def test_only_an_unknown_release_is_used_through_its_python_layer(write, setup, is_wrapped, monkeypatch):
    monkeypatch.delenv("LDBG_NATIVE", raising=False)
    script = f"""import sys, llvmlite; {setup}
from debugger.cli import main
main(sys.argv[1:])
print('engines.native.jit' in sys.modules, 'llvmlite.binding' in sys.modules)"""
    command = [sys.executable, "-c", script, "run", write("double.asm", DOUBLE), "--n", "20000000"]
    assert subprocess.run(command, capture_output=True, text=True, cwd=ROOT).stdout == f"40000000\nTrue {is_wrapped}\n"
