from debugger.dap.launch import read_launch
from debugger.dap.requests import Arguments
from debugger.languages.loading import load


def test_a_limit_that_equals_the_default_raises_a_trace_s_own(ldbg, cube, tmp_path):
    trace = str(tmp_path / "run.json")
    ldbg("record", cube, "--n", 7, "--max-digits", 10, "-o", trace)
    for given, expected in [({}, 10), ({"maxDigits": 1_000_000}, 1_000_000)]:
        launch = read_launch(Arguments({"program": trace, **given}), "")
        assert load(trace, launch.options, print).options.limits.max_digits == expected
