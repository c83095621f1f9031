"""A third language, which shows that adding one changes no common code. `python -m tests.toy` is ldbg with it.

A program has an instruction on each line: `inc K` and `dec K` add 1 and -1 to register K, and `jnz K LINE` goes to
that line unless register K is 0. Register 0 starts as `--start-value`.
"""
