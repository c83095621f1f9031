"""A time-travelling debugger for LODA and Wordy."""
