"""The home page and the example lab, which draw on every other part."""
