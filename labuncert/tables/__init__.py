"""Numbers, dates and tables as people type and save them. Imports no Django."""
