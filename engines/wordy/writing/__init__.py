"""Writing Wordy: English from pseudocode, hints for a sentence, and a story's difference from its plan."""
