"""The ranges of the options that several studies tune."""

from ..search import Range

SCALE = Range((1, 1.25, 1.5, 2, 3, 4), 1, 24)
TEMPERATURE = Range((0.4, 0.55, 0.7, 0.85, 1, 1.15), 0.1, 2)
SHIFT = Range((0.25, 0.5, 1, 2), 0.02, 16)
