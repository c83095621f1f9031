"""Wordy as the debugger sees it."""
