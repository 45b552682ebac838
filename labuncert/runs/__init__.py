"""Runs: a method applied to a sample on a date, with the instruments used and the readings."""
