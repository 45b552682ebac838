"""The product's settings, kept away from any real installation on this machine."""

import atexit
import os
import shutil
import tempfile

for name in [name for name in os.environ if name.startswith("LABUNCERT_")]:
    del os.environ[name]
os.environ["LABUNCERT_DATA_DIR"] = tempfile.mkdtemp(prefix="labuncert-tests-")
atexit.register(shutil.rmtree, os.environ["LABUNCERT_DATA_DIR"], ignore_errors=True)

from labuncert.settings import *  # noqa: E402, F403
from labuncert.settings import DATA_DIR, DATABASES  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # or each test client would list every static file first

DATABASES["default"]["CONN_MAX_AGE"] = 0
if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, as in use: threads then have connections of their own and really compete.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
