"""The terms that a method can ask of an instrument."""

from labuncert.text import message

TERMS = ("calibration", "mpe", "resolution", "repeatability", "stability", "drift", "uncorrected")

# What a source's origin can say was used: a term that was asked for, or the one it fell back to.
TERM_NAMES = {
    "calibration": message("Calibration uncertainty"),
    "mpe": message("Maximum permissible error"),
    "maker-mpe": message("Maximum permissible error stated by the maker"),
    "resolution": message("Resolution"),
    "repeatability": message("Repeatability"),
    "stability": message("Stability"),
    "drift": message("Drift: the largest step between successive certificates"),
    "uncorrected": message("Correction that is not applied"),
}
