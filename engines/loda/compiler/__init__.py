"""Compiles hot LODA loops, and the programs they call, to Python. docs/architecture.md explains how."""
