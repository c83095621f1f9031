"""Wordy, in which each sentence of prose is an instruction."""
