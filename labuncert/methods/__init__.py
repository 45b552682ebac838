"""Methods as data: their file format, their versions, and how one resolves to budget files."""
