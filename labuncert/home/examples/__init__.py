"""An example laboratory, built on the readings that the built-in methods' sources publish."""
