"""Compiles hot Wordy loops to Python. docs/architecture.md explains how."""
