from pathlib import Path
from sqlite3 import Connection
from typing import Any

from django.db.backends.sqlite3 import base

from labuncert.environment import make_private_folder


class DatabaseWrapper(base.DatabaseWrapper):
    def get_new_connection(self, conn_params: dict[str, Any]) -> Connection:
        # Not at import: commands that only calculate must leave nothing on the disk.
        make_private_folder(Path(conn_params["database"]).parent)
        connection: Connection = super().get_new_connection(conn_params)
        return connection
