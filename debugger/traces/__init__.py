"""Runs kept as JSON. docs/traces.md describes the format."""
