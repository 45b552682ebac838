"""The terms that a method can ask of an instrument."""

from labuncert.presentation.names import TERM_NAMES

__all__ = ["TERMS", "TERM_NAMES"]

TERMS = ("calibration", "mpe", "resolution", "repeatability", "stability", "drift", "uncorrected")
