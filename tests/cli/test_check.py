import json
import multiprocessing
import os
import threading
import time
from contextlib import suppress

import pytest

from tests.support.programs import DOUBLE, SAMPLES


@pytest.fixture
def folder(write, tmp_path):
    write("all/a_ok.asm", f"; 0,2,4 / {DOUBLE}")
    write("all/deep/b_wrong.asm", f"; 0,2,5 / {DOUBLE}")
    write("all/c_error.asm", "; 1,1 / #offset -1 / div $0,$0")
    write("all/d_limit.asm", f"; 2000 / #offset 1000 / {DOUBLE}")
    write("all/e_no_terms.asm", DOUBLE)
    write("all/notes.txt", "Not a program.")
    return tmp_path / "all"


@pytest.mark.parametrize("jobs", [1, 2])
def test_json_has_one_object_for_each_program(process, folder, jobs):
    result = process("check", folder, "--json", "--max-steps", 100, "--jobs", jobs)
    ok, error, limit, no_terms, wrong = map(json.loads, result.out.splitlines())
    assert ok == {"path": str(folder / "a_ok.asm"), "status": "ok"}
    assert wrong == {
        "path": str(folder / "deep" / "b_wrong.asm"),
        "status": "wrong",
        "n": 2,
        "expected": "5",
        "got": "4",
    }
    assert (error["status"], error["n"], "division by zero" in error["message"]) == ("error", 0, True)
    assert (limit["status"], limit["n"], "--max-steps" in limit["message"]) == ("limit", 1000, True)
    assert (no_terms["status"], result.status) == ("no-terms", 1)
    assert result.err == "5 programs: 1 ok, 1 wrong, 1 error, 1 limit, 1 no-terms\n"


def test_terms_and_a_b_file(ldbg, folder, write):
    wrong = folder / "deep" / "b_wrong.asm"
    assert ldbg("check", wrong, "--terms", 2).status == 0
    assert ldbg("check", wrong, "--against", write("b.txt", "2 4\n50 100")).status == 0
    assert "a(50) = 100, expected 99" in ldbg("check", wrong, "--against", write("b.txt", "50 99")).out


@pytest.mark.parametrize(
    ("text", "words"),
    [("0 1\n1 x", "b.txt:2:1: this is not a line"), ("# none", "no terms"), ("1 1\n1 2", "another value")],
)
def test_a_bad_b_file(ldbg, folder, write, text, words):
    result = ldbg("check", folder, "--against", write("b.txt", text))
    assert (result.status, words in result.err) == (2, True)


def test_a_file_that_does_not_parse_does_not_stop_the_others(ldbg, folder, write):
    result = ldbg("check", write("bad.asm", "mvo $0,1"), folder / "a_ok.asm", "--json", "-j", 1)
    assert (result.status, [json.loads(line)["status"] for line in result.out.splitlines()]) == (
        2,
        ["error", "ok"],
    )


def test_terms_below_the_offset_are_passed_over_and_prose_is_refused(ldbg, write):
    result = ldbg("check", write("p.asm", "#offset 1 / div $0,$0"), "--against", write("b.txt", "0 9\n1 1"))
    assert (result.status, "below the offset" in result.err) == (0, True)
    assert "not a LODA program" in ldbg("check", SAMPLES / "hello.txt").out


def test_only_the_buggy_sample_is_wrong(ldbg):
    result = ldbg("check", SAMPLES, "-j", 1)
    assert (result.out, result.err) == (
        f"{SAMPLES / 'buggy_digit_sum.asm'}: wrong: a(9) = 0, expected 9\n",
        f"9 programs: 8 ok, 1 wrong\nto search for a mend: ldbg fix {SAMPLES / 'buggy_digit_sum.asm'}\n",
    )


def test_debug_opens_the_first_wrong_term(ldbg):
    result = ldbg("check", SAMPLES, "-j", 1, "--debug", "--batch", "-ex", "print n")
    assert (result.status, result.printed) == (1, [9])


def test_fewer_terms_than_were_asked_for_are_counted(ldbg, write):
    one, three, five = (
        write(f"{name}.asm", f"; {terms} / {DOUBLE}")
        for name, terms in [("one", "0"), ("three", "0,2,4"), ("five", "0,2,4,6,8")]
    )
    assert ldbg("check", three, "--terms", 50) == (
        0,
        f"{three}: ok, 3 terms compared; no more are known\n",
        "1 program: 1 ok; 1 program had only 3 terms to compare\n",
    )
    assert ldbg("check", three, "--terms", 3) == (0, f"{three}: ok\n", "1 program: 1 ok\n")
    result = ldbg("check", one, three, five, "--terms", 5, "--json", "-j", 1)
    assert [json.loads(line).get("compared") for line in result.out.splitlines()] == [1, 3, None]
    assert result.err == "3 programs: 3 ok; 2 programs had only 1 to 3 terms to compare\n"
    assert "2 terms compared" in ldbg("check", five, "-t", 5, "--against", write("b.txt", "7 14\n9 18")).out


@pytest.mark.parametrize(
    ("text", "is_old"),
    [
        ("; 0,3,6,9 / mov $1,$0 / mul $1,3", True),
        ("; 0,3,6,10 / mov $1,$0 / mul $1,3", False),
        ("; 0,3,6,9 / mov $1,3 / mul $0,2", False),
        ("; 1,2,0 / mov $1,2 / sub $0,2 / div $1,$0 / mul $1,-1", False),
        ("; 0,3,6,9,12,15 / lpb $0 / sub $0,1 / add $1,3 / lpe", True),
    ],
    ids=["all terms", "not the last", "only the wrong term", "an error later", "up to the step limit"],
)
def test_terms_left_in_cell_1_are_pointed_out(ldbg, write, text, is_old):
    arguments = ("check", write("old.asm", text), "--max-steps", 14)
    result, fields = ldbg(*arguments), json.loads(ldbg(*arguments, "--json").out)
    assert (result.status, fields["status"]) == (1, "wrong")
    assert ("$1 holds the expected terms" in result.out, "mov $0,$1" in fields.get("hint", "")) == (is_old, is_old)


@pytest.mark.skipif(not os.path.isdir("/proc/self/fd"), reason="finds the worker by the files that it has open")
def test_a_killed_worker_costs_only_the_program_that_it_held(ldbg, write):
    paths = [write(f"{number:02}.asm", f"; 0,2,4 / {DOUBLE}") for number in range(64)]
    # A worker that reads a named pipe holds that program for as long as the pipe stays open.
    held = paths[21]
    os.remove(held)
    os.mkfifo(held)

    def has_it_open(worker):
        folder = f"/proc/{worker.pid}/fd"
        with suppress(FileNotFoundError):
            return any(os.path.realpath(f"{folder}/{name}") == held for name in os.listdir(folder))

    def kill_the_reader():
        with open(held, "wb"):
            while not (readers := [worker for worker in multiprocessing.active_children() if has_it_open(worker)]):
                time.sleep(0.01)
            readers[0].kill()

    threading.Thread(target=kill_the_reader, daemon=True).start()
    assert ldbg("check", *paths, "--jobs", 2) == (
        1,
        f"{held}: not checked: its worker process was killed by SIGKILL\n",
        "64 programs: 63 ok, 1 error\n",
    )
