"""`ldbg diff`: the first term in which two programs differ, and the step at which their runs part."""
