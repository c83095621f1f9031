"""The kind of stop condition that only Wordy has."""

from engines.machine import StopKind

JUMP = StopKind("jump")
"""There was a jump; to label `cell`, if that is given."""
