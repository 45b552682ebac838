"""A run's way from draft to issued report, and the documents that come of it."""
