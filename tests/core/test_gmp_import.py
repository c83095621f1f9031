"""gmpy2 is imported without `importlib.metadata`, and nobody can tell."""

import subprocess
import sys
from importlib.metadata import version

import pytest

from tests.support.programs import ROOT


def _prints(script, cwd=ROOT):
    prelude = f"import sys; sys.path.append({str(ROOT)!r}); from engines.numbers import gmp\n"
    done = subprocess.run([sys.executable, "-c", prelude + script], capture_output=True, text=True, cwd=cwd)
    assert done.stderr == ""
    return done.stdout.split()


def test_gmpy2_is_whole_and_knows_its_version():
    script = """import numbers, pickle
print(gmp().__version__, 'importlib.metadata' in sys.modules)
print(pickle.loads(pickle.dumps(gmp().mpz(2) ** 70)), isinstance(gmp().mpz(2), numbers.Integral))
import importlib.metadata
print(importlib.metadata.version('click'))"""
    assert _prints(script) == [version("gmpy2"), "False", str(2**70), "True", version("click")]


@pytest.mark.parametrize("question", ["version('click')", "distribution('click').version"])
def test_a_gmpy2_that_asks_more_gets_true_answers(tmp_path, question):
    (tmp_path / "gmpy2").mkdir()
    (tmp_path / "gmpy2-9.1.dist-info").mkdir()
    text = f"import importlib.metadata as imp\nown, other = imp.version('gmpy2'), imp.{question}"
    (tmp_path / "gmpy2" / "__init__.py").write_text(text)
    script = "print(gmp().own, gmp().other, type(sys.modules['importlib.metadata']).__name__)"
    assert _prints(script, tmp_path) == ["9.1", version("click"), "module"]


@pytest.mark.parametrize(("thread", "kind"), [("other", "module"), ("LLVM", "_MetadataStandIn")])
def test_there_is_no_stand_in_while_another_thread_might_import_it(tmp_path, thread, kind):
    (tmp_path / "gmpy2").mkdir()
    (tmp_path / "gmpy2-9.1.dist-info").mkdir()
    (tmp_path / "gmpy2" / "__init__.py").write_text("import importlib.metadata as imp")
    script = f"""import threading
threading.Thread(target=threading.Event().wait, name={thread!r}, daemon=True).start()
print(type(gmp().imp).__name__)"""
    assert _prints(script, tmp_path) == [kind]
