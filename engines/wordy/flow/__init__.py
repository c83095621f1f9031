"""Wordy's intermediate form, which `python` and `native` print.

Which instruction takes a sentence's value depends on what is pending, and a jump carries pending instructions to
another part of the text. So a *block* is compiled for one sentence and one *shape* of the pending instructions. It is
a tree of paths, each of some whole steps, which end at the first jump taken or earlier.

The invariant: a path computes all that can fail, stop conditions included, before it changes anything. So wherever
compiled code hands over, the state is exactly that at the start of a block.
"""
