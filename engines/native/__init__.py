"""What the native tiers of both languages share. Only `jit` imports llvmlite, and only a long run imports `jit`."""
