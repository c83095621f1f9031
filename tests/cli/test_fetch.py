import os
import socket
import subprocess
import sys
import time
from email.utils import formatdate
from pathlib import Path

import platformdirs
import pytest

from debugger.languages.loda import download, fetching, mirrors
from engines.loda.library import cache_folder
from tests.support.mirror import Mirror, answer
from tests.support.programs import SAMPLES

SQUARES = "; A000290: The squares / ; 0,1,4 / pow $0,2"
PAGE = "<!DOCTYPE html> / <html><body>Please sign in</body></html>"
B_FILE = "/oeis/A000290/b000290.txt"


@pytest.fixture
def mirror(monkeypatch, tmp_path):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    # With no proxy variable at all, urllib would ask the system's settings.
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.chdir(tmp_path)
    with Mirror() as server:
        monkeypatch.setenv("LDBG_PROGRAMS_URL", f"{server.url}/programs/")
        monkeypatch.setenv("LDBG_OEIS_URL", f"{server.url}/oeis")
        yield server


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    monkeypatch.setattr(download, "sleep", (taken := []).append)
    return taken


def cached():
    return sorted(path.name for path in Path(cache_folder()).rglob("*") if path.is_file())


def test_a_program_comes_with_all_that_it_calls_each_once(ldbg, mirror):
    mirror.program(1, "mov $1,$0 / seq $0,123456 / seq $1,290 / add $0,$1")
    mirror.program(123456, "seq $0,290 / add $0,1")
    mirror.program(290, SQUARES)
    assert "ldbg fetch A000001" in ldbg("run", "A000001").err
    assert mirror.asked == []
    result = ldbg("fetch", "a1")
    assert (result.status, result.err) == (0, "3 files fetched; next: ldbg a1\n")
    assert (cached(), len(mirror.asked)) == (["A000001.asm", "A000290.asm", "A123456.asm"], 3)
    assert ldbg("run", "A000001", "-t", 4).out == "1,3,9,19\n"


def test_the_cache_is_searched_last_even_from_a_program_in_it(ldbg, mirror, write):
    mirror.program(1, "seq $0,290")
    mirror.program(290, SQUARES)
    ldbg("fetch", "A1")
    mine = write("home/loda/programs/oeis/000/A000290.asm", "pow $0,3")
    assert ldbg("run", "A1", "--n", 2).out == "8\n"
    assert f"{mine} is found before the fetched copy" in ldbg("fetch", "A290").err


def test_a_second_fetch_keeps_edits_and_gets_only_what_is_missing(ldbg, mirror, write):
    mirror.program(1, "seq $0,290")
    result = ldbg("fetch", "A1")
    assert (result.status, "cannot fetch A000290, which A000001 calls" in result.err) == (2, True)
    write("cache/programs/oeis/000/A000001.asm", "seq $0,290 / add $0,1")
    mirror.program(290, SQUARES)
    assert ldbg("fetch", "A1").status == 0
    assert (len(mirror.asked), ldbg("run", "A1", "--n", 3).out) == (3, "10\n")
    assert ldbg("fetch", "A1", "--force").status == 0
    assert ldbg("run", "A1", "--n", 3).out == "9\n"


@pytest.mark.parametrize(
    ("reply", "words", "tries"),
    [
        (answer("404: Not Found", 404), "404 Not Found; not every sequence has", 1),
        (answer("mov $0,1", 403), "403 Forbidden", 1),
        (answer("mov $0,1", 206), "206 Partial Content", 1),
        (answer("mov $0,1", 429), "429 Too Many Requests, in 3 tries", 3),
        (answer("mov $0,1", 429, Retry_After=3600), "a pause of 3,600 seconds", 1),
        (answer("mov $0,1", 500), "500 Internal Server Error, in 3 tries", 3),
        (answer("mov $0,1", Content_Length=99), "cut after 9 bytes", 3),
        (answer(b"mov $0,1", Content_Length=None), "cut after 8 bytes", 3),
        (answer(b"9\r\nmov $0,1\n\r\n", Content_Length=None, Transfer_Encoding="chunked"), "was cut", 3),
        (lambda handler: None, "was cut", 3),
        (lambda handler: handler.wfile.write(b"\x1b[2Jhello\r\n"), "not valid HTTP", 1),
        (answer(PAGE), "is a web page, not a LODA program", 1),
        (answer('{"error": "rate limit"}'), "is not a LODA program", 1),
        (answer(b""), "neither operations nor terms", 1),
        (answer(b"\x1f\x8b\x08\x00"), "gzip", 1),
        (answer("mov $0,1", Content_Length=10**12), "size limit of 1 MB", 1),
        (answer(b"mov $0,1\n" * 120_000, Content_Length=None), "size limit of 1 MB", 1),
        (answer(status=302, Location="/programs/oeis/000/A000290.asm"), "redirection", 5),
        (answer(status=302, Location="file:///A000290.asm"), "redirection", 1),
    ],
)
def test_nothing_but_a_whole_program_is_kept(ldbg, mirror, write, reply, words, tries):
    mirror.program(290, reply)
    result = ldbg("fetch", "A290")
    assert (result.status, result.out, cached(), len(mirror.asked)) == (2, "", [], tries)
    assert words in result.err
    old = Path(write("cache/programs/oeis/000/A000290.asm", "pow $0,2"))
    assert (ldbg("fetch", "A290", "--force").status, old.read_text(), cached()) == (2, "pow $0,2", [old.name])


def test_a_passing_failure_is_tried_again_after_the_pause_that_is_asked_for(ldbg, mirror, pauses):
    in_20_seconds = formatdate(time.time() + 20, usegmt=True)
    mirror.program(290, answer(status=429, Retry_After=7), answer(status=503, Retry_After=in_20_seconds), SQUARES)
    result = ldbg("fetch", "A290")
    assert (result.status, cached(), "trying again in 7 s" in result.err) == (0, ["A000290.asm"], True)
    assert pauses[0] == 7
    assert 1.5 <= pauses[1] <= 20


@pytest.mark.parametrize(("status", "files"), [(404, ["A000290.asm"]), (500, ["A000290.asm"]), (429, [])])
def test_only_a_server_that_refuses_is_left_alone(ldbg, mirror, status, files):
    mirror.program(1, answer(status=status))
    mirror.program(290, SQUARES)
    assert (ldbg("fetch", "A1", "A290").status, cached()) == (2, files)


def test_silence_and_a_trickle_time_out(ldbg, mirror):
    def trickle(handler):
        answer(Content_Length=100_000)(handler)
        while not mirror.closing.wait(0.002):
            handler.wfile.write(b";")

    for reply in (lambda handler: mirror.closing.wait(), trickle):
        mirror.program(290, reply)
        result = ldbg("fetch", "A290", "--timeout", 0.03)
        assert (result.status, "timed out" in result.err, cached()) == (2, True, [])


def test_no_connection(ldbg, mirror, monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("LDBG_PROGRAMS_URL", f"http://127.0.0.1:{deaf.getsockname()[1]}")
        result = ldbg("fetch", "A1", "A2")
    assert (result.status, result.err.count("ldbg: cannot fetch")) == (2, 1)


def test_a_redirection_is_followed(ldbg, mirror):
    mirror.program(290, answer(status=301, Location="/moved"))
    mirror.serve("/moved", SQUARES)
    assert (ldbg("fetch", "A290").status, cached()) == (0, ["A000290.asm"])


def test_a_proxy_is_used(ldbg, mirror, monkeypatch):
    with Mirror() as proxy:
        proxy.serve(f"{mirror.url}/programs/oeis/000/A000290.asm", SQUARES)
        monkeypatch.setenv("http_proxy", proxy.url)
        assert (ldbg("fetch", "A290").status, len(mirror.asked), proxy.asked) == (2, 1, [])
        monkeypatch.delenv("no_proxy")
        assert (ldbg("fetch", "A290").status, len(mirror.asked), len(proxy.asked)) == (0, 1, 1)


def test_calls_in_a_circle_without_end_or_computed(ldbg, mirror, monkeypatch):
    monkeypatch.setattr(fetching, "MOST_CALLED", 3)
    mirror.program(1, "seq $0,2 / seq $0,-5")
    mirror.program(2, "seq $0,1 / seq $0,$3")
    result = ldbg("fetch", "A1")
    assert (result.status, len(mirror.asked), "line 2 computes which program" in result.out) == (0, 2, True)
    for number in range(10, 20):
        mirror.program(number, f"seq $0,{number + 1}")
    result = ldbg("fetch", "A10")
    assert (result.status, len(mirror.asked), "more than 3 programs" in result.err) == (2, 2 + 4, True)


def test_a_fetched_b_file_serves_a_full_check(ldbg, mirror):
    mirror.program(290, SQUARES)
    mirror.serve(B_FILE, PAGE, "Sorry, no such page", "# squares / 0 0 / 1 1 / 3 9 / 4 17")
    for words in ("a web page, not a b-file", "not a line of a b-file"):
        result = ldbg("fetch", "A290", "--b-file")
        assert (result.status, words in result.err, cached()) == (2, True, ["A000290.asm"])
    assert "4 terms, n = 0 to 4, with a gap at n = 2" in ldbg("fetch", "A290", "--b-file").out
    assert "a(4) = 16, expected 17" in ldbg("check", "A290", "--full").out


def test_bad_usage_and_a_cache_that_cannot_be_used(ldbg, mirror, monkeypatch, write):
    mirror.program(290, SQUARES)
    assert "'../x' is not an A-number" in ldbg("fetch", "A290", "../x").err
    assert "above 0" in ldbg("fetch", "A290", "--timeout", "nan").err
    write("cache/programs/oeis/000/A000290.asm", "mvo")
    assert "--force replaces it" in ldbg("fetch", "A290").err
    assert mirror.asked == []
    monkeypatch.setenv("LDBG_CACHE_DIR", write("a-file", ""))
    assert "LDBG_CACHE_DIR names another folder" in ldbg("fetch", "A290").err


def test_a_mirror_must_be_a_web_address(ldbg):
    result = ldbg("fetch", "A290")
    assert (result.status, "LDBG_PROGRAMS_URL is not a plain http" in result.err) == (2, True)


def test_the_help_names_the_variables(ldbg):
    out = ldbg("fetch", "--help").out
    assert all(word in out for word in ("LDBG_CACHE_DIR", *mirrors.PROGRAMS, *mirrors.OEIS))


@pytest.mark.skipif(os.name == "nt", reason="platformdirs asks Windows itself, whatever the variables say")
def test_the_cache_is_the_platforms(monkeypatch):
    monkeypatch.delenv("LDBG_CACHE_DIR")
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    assert cache_folder() == platformdirs.user_cache_dir("ldbg", appauthor=False)


@pytest.mark.parametrize(
    "arguments", [["--help"], ["run", "A000001"], ["check", SAMPLES / "fibonacci.asm", "--full"], ["fetch", "--help"]]
)
def test_other_commands_import_nothing_for_the_network(arguments):
    script = "import sys; from debugger.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    modules = set(
        subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True).stdout.decode().split()
    )
    assert "debugger.cli" in modules
    assert not modules & {"urllib.request", "http.client", "ssl"}
