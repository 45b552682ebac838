"""Methods, their versions, and how one resolves to budget files."""
