"""Django's SQLite backend, making the data folder when the database is first opened."""
