"""The panes of LODA."""
