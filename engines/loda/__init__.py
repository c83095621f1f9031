"""LODA, an assembly language for integer sequences."""
