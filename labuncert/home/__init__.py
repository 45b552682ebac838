"""The home page, and the example laboratory."""
