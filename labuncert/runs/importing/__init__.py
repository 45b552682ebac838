"""Readings from a spreadsheet: into one run, or as a new run for each sample."""
