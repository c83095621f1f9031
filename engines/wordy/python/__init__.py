"""Runs Wordy's blocks as generated Python."""
