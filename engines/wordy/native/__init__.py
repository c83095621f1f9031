"""Runs Wordy's blocks as machine code, for 64-bit values."""
