"""Runs: a method applied to a sample, with its readings."""
