"""What the native tiers of both languages share. llvmlite is imported only with `jit`, by a long run."""
