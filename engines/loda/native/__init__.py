"""The native tier: prints a flow in LLVM's text form for 64-bit values, runs it, and hands its state back."""
