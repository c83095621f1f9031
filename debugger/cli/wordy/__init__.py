"""The subcommands that Wordy adds."""
