"""The laboratory: its profile, people, roles, files, history and backups."""
