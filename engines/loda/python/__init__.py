"""The Python tier: prints a flow as fast Python, runs it, and hands its state back to the generator."""
