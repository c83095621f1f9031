"""The contents of the panes that every language has."""
