"""Searches for small edits after which a LODA program gives its expected terms. `search` is the way in."""
