"""The panes of Wordy."""
