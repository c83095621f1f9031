"""LODA as the debugger sees it."""
