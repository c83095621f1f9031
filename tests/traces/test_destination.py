import gzip
import io
import json
import os
import tarfile
from pathlib import Path

import pytest

from debugger.core.errors import CommandError
from debugger.core.options import Options
from debugger.languages.loading import load
from debugger.traces.destination import trace_file
from tests.support.programs import DATA

TRACE = (DATA / "trace-v1-loda.json").read_bytes()
SORTED = json.dumps(json.loads(TRACE) | {"comment": "long " * 2000}, sort_keys=True, indent=1)


def archive_of_a_trace():
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        archive.add(DATA / "trace-v1-loda.json", "run.json")
    return packed.getvalue()


OTHER_FILES = {
    "backup.tar.gz": archive_of_a_trace(),
    "package.json": b'{"name": "a package"}',
    "data.json.gz": gzip.compress(b'{"format": "another"}'),
    "broken.gz": b"\x1f\x8b and no more of gzip",
    "runs.json": b'{"first":' + TRACE + b"}",
    "list.json": b"[" + TRACE + b"]",
    "notes.txt": b"ldbg-trace files are JSON.",
}
REPLACEABLE_FILES = {
    "run.json": TRACE,
    "run.bak": TRACE,
    "run.gz": gzip.compress(TRACE),
    "cut.json": TRACE[:500],
    "cut.json.gz": gzip.compress(TRACE)[:300],
    "sorted.json": SORTED.encode("utf-8-sig"),
    "wide.json": SORTED.encode("utf-16"),
    "empty.tmp": b"",
}


@pytest.mark.parametrize("name", OTHER_FILES)
def test_a_file_that_is_no_trace_is_kept(ldbg, batch, write, cube, name):
    path = write(name, OTHER_FILES[name])
    for result in (ldbg("record", cube, "-o", path), batch(cube, f"step; record {path}")):
        assert (result.status, "which is no trace" in result.err) == (2, True)
    assert Path(path).read_bytes() == OTHER_FILES[name]


@pytest.mark.parametrize("name", REPLACEABLE_FILES)
def test_a_trace_or_an_empty_file_is_replaced(ldbg, write, cube, name):
    path = write(name, REPLACEABLE_FILES[name])
    assert ldbg("record", cube, "--n", 7, "-o", path).status == 0
    assert ldbg("run", path).out == "3\n"


def test_a_read_only_trace_is_kept(ldbg, write, cube, monkeypatch):
    path = write("run.json", TRACE)
    # File modes do not bind the superuser, whom tests often run as.
    monkeypatch.setattr(os, "access", lambda file, mode: (file, mode) != (path, os.W_OK))
    assert "read-only" in ldbg("record", cube, "-o", path).err
    assert Path(path).read_bytes() == TRACE


def test_a_file_saved_during_the_recording_is_kept(cube, tmp_path):
    path = tmp_path / "run.json"
    with pytest.raises(CommandError, match="no trace"), trace_file(str(path), load(cube, Options(), print), ()):
        path.write_text("notes")
    assert path.read_text() == "notes"
