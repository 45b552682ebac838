"""An app for the backup tests: every awkward kind of column, and a later release."""
