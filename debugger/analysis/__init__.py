"""Answers to questions about whole runs: terms, origins, history and profiles."""
