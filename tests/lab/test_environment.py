from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.db import connection

from labuncert import environment


def test_servers_starting_together_agree_on_one_secret_key(tmp_path):
    with ThreadPoolExecutor(8) as pool:
        (key,) = set(pool.map(environment.stored_secret_key, [tmp_path / "one"] * 8))
    assert len(key) >= 50
    assert key != environment.stored_secret_key(tmp_path / "another")
    assert [path.name for path in (tmp_path / "one").iterdir()] == ["secret-key"]


def test_addresses_give_host_names(monkeypatch):
    monkeypatch.setenv("NAME", "http://Lab.example.org/, http://[2001:db8::1]:8000")
    origins = environment.origins("NAME")
    assert origins == ["http://lab.example.org", "http://[2001:db8::1]:8000"]
    assert list(map(environment.host_name, origins)) == ["lab.example.org", "[2001:db8::1]"]


@pytest.mark.parametrize(
    ("read", "value"),
    [
        (environment.origins, "https://example.org/lab"),
        (environment.origins, "https://example.org http://example.org"),
        (environment.origins, "http://[broken"),
        (lambda name: environment.whole_number(name, 2, minimum=1), "0"),
        (lambda name: environment.whole_number(name, 2, minimum=1), "two"),
        (lambda name: environment.choice(name, "ssl", "none"), "tls"),
    ],
)
def test_a_bad_value_names_its_variable(monkeypatch, read, value):
    monkeypatch.setenv("SOME_NAME", value)
    with pytest.raises(ImproperlyConfigured, match="SOME_NAME"):
        read("SOME_NAME")


@pytest.mark.parametrize("url", ["mysql://a:secret@b/c", "postgresql://a:secret/#@b/c", "secret"])
def test_a_bad_database_url_is_refused_without_showing_its_password(monkeypatch, tmp_path, url):
    monkeypatch.setenv("DATABASE_URL", url)
    with pytest.raises(ImproperlyConfigured, match="DATABASE_URL") as refusal:
        environment.database(tmp_path)
    assert "secret" not in str(refusal.value)


@pytest.mark.skipif(connection.vendor != "sqlite", reason="SQLite's own settings")
def test_sqlite_is_set_for_safety(db):
    with connection.cursor() as cursor:
        names = ("journal_mode", "synchronous", "busy_timeout", "foreign_keys")
        values = [cursor.execute(f"PRAGMA {name}").fetchone()[0] for name in names]
    assert values == ["wal", 2, 30_000, 1]  # 2 is FULL
    assert connection.transaction_mode == "IMMEDIATE"
