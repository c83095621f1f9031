"""Answers to questions about whole runs: origins, history and profiles, in any language."""
