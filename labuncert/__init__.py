"""Measurement-uncertainty budgets and reports for testing and calibration laboratories."""

__version__ = "1.0.0"
