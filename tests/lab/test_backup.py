import json
import sys
import threading
import uuid
import zipfile
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from io import BytesIO, StringIO

import pytest
from django.core.management import CommandError, call_command
from django.core.management.color import no_style
from django.db import connection, models
from django.urls import reverse

from labuncert.lab.backup import schema, write
from labuncert.lab.backup.archive import write_rows
from labuncert.lab.models import Laboratory, User
from labuncert.lab.roles import Role
from tests.installation import ROOT, Installation

pytestmark = pytest.mark.django_db(transaction=True)

WEIGHED = datetime(2024, 2, 29, 23, 59, 59, 123456, UTC)
VALUES = {
    "mass": Decimal("123456.000000001"),
    "ratio": 0.1 + 0.2,
    "dry": False,
    "day": date(2024, 2, 29),
    "soaked": timedelta(days=-1, microseconds=1),
    "key": uuid.UUID(int=7),
    "photo": bytes(range(256)),
    "readings": [{"m0": "1.50", "温度": None}, 0.1, 10**20],
}


def run(*arguments):
    output = StringIO()
    call_command(*map(str, arguments), stdout=output)
    return output.getvalue()


def model(label):
    return next(each for each in schema.current_models() if each._meta.label == label)


def empty_the_database():
    with connection.constraint_checks_disabled():
        tables = [each._meta.db_table for each in schema.current_models()]
        connection.ops.execute_sql_flush(
            connection.ops.sql_flush(no_style(), tables, reset_sequences=True)
        )


def rewrite(path, *, manifest=lambda _: None, rows=None, checksums=True):
    """Change a backup's manifest, or the rows of some of its tables."""
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    content = json.loads(members.pop("manifest.json"))
    manifest(content)
    with zipfile.ZipFile(path, "w") as archive:
        for table in content["tables"]:
            lines = members[f"tables/{table['model']}.jsonl"].splitlines()
            change = (rows or {}).get(table["model"], list)
            _, sha256 = write_rows(archive, table["model"], change(list(map(json.loads, lines))))
            table["sha256"] = sha256 if checksums else table["sha256"]
        archive.writestr("manifest.json", json.dumps(content))


@pytest.fixture
def earlier_release(settings, tmp_path):
    """Specimens, in tables as they were one release ago."""
    settings.DATA_DIR = tmp_path
    settings.INSTALLED_APPS = [*settings.INSTALLED_APPS, "tests.lab.specimens"]
    run("migrate", "specimens", "0001")
    specimen = model("specimens.Specimen")
    specimens = specimen.objects
    first = specimens.create(label='灰分\n"a"\u2028\\', **VALUES)
    second = specimens.create(label="", readings=models.Value(None, models.JSONField()))
    specimens.create(label="no readings")
    specimens.create(label="deleted").delete()
    specimens.filter(pk=first.pk).update(parent=second, weighed=WEIGHED)  # a later row
    first.tags.add(specimen.tags.field.related_model.objects.create(name="ours"))
    yield
    run("migrate", "specimens", "zero")


def assert_specimens_came_back_upgraded():
    specimens = model("specimens.Specimen").objects.order_by("pk")
    first, second, third = specimens
    first.photo = bytes(first.photo)
    assert {name: getattr(first, name) for name in VALUES} == VALUES
    assert (first.name, first.letters, first.weighed) == ('灰分\n"a"\u2028\\', 8, WEIGHED)
    assert first.parent == second
    assert [tag.name for tag in first.tags.all()] == ["ours"]
    assert sorted(model("specimens.Tag").objects.values_list("name", flat=True)) == [
        "built in",
        "ours",
    ]
    assert (second.name, second.mass, second.dry, second.photo) == ("", None, None, None)
    assert list(specimens.filter(readings__isnull=True)) == [third]
    assert specimens.create(name="new").pk == 5  # not 4, which the deleted one had


@pytest.fixture
def backup(tmp_path, laboratory, user):
    path = tmp_path / "lab.zip"
    run("backup", path)
    return path


def test_a_later_release_restores_every_value(earlier_release, backup, password):
    history = list(User.history.values())
    run("migrate", "specimens")
    empty_the_database()

    assert "Restored" in run("restore", backup)

    assert_specimens_came_back_upgraded()
    assert User.objects.get().check_password(password)
    assert Laboratory.current().name_chinese == "示例实验室"
    assert list(User.history.values()) == history


@pytest.mark.skipif(connection.vendor == "sqlite", reason="needs both databases")
def test_records_move_from_postgresql_to_sqlite_and_back(earlier_release, backup, tmp_path):
    sqlite = Installation(tmp_path)
    sqlite.program = [sys.executable, "-m", "django"]
    sqlite.environment["DJANGO_SETTINGS_MODULE"] = "tests.lab.specimens.settings"
    sqlite.environment["PYTHONPATH"] = str(ROOT)
    sqlite.run("restore", backup)
    sqlite.run("backup", tmp_path / "from-sqlite.zip")
    empty_the_database()

    run("restore", tmp_path / "from-sqlite.zip")

    assert (sqlite.data / "labuncert.sqlite3").exists()
    assert_specimens_came_back_upgraded()


def test_sqlite_is_backed_up_before_an_upgrade(earlier_release, tmp_path):
    run("migrate")
    run("migrate")  # nothing to do, so nothing more to keep

    kept = list(tmp_path.glob("backups/*"))
    assert len(kept) == (connection.vendor == "sqlite")
    for path in kept:
        with zipfile.ZipFile(path) as archive:
            assert b"0002_later_release" not in archive.read("manifest.json")
            assert b"no readings" in archive.read("tables/specimens.specimen.jsonl")


def test_seeded_rows_are_not_data(earlier_release):
    assert schema.models_with_data() == ["specimens.Tag", "specimens.Specimen"]
    model("specimens.Tag").objects.filter(name="ours").delete()
    assert schema.models_with_data() == ["specimens.Specimen"]


def test_a_new_installation_has_no_data():
    run("migrate")
    assert schema.models_with_data() == []


def test_saves_go_on_during_a_backup_and_are_left_out_whole(user, tmp_path, monkeypatch):
    def save_meanwhile():
        User.objects.create_user("latecomer")
        connection.close()

    def write_table(archive, table, original=write._write_table):
        if table._meta.label == "lab.User":
            saver = threading.Thread(target=save_meanwhile)
            saver.start()
            saver.join(20)
            assert not saver.is_alive()
        return original(archive, table)

    monkeypatch.setattr(write, "_write_table", write_table)
    run("backup", tmp_path / "lab.zip")

    assert User.objects.filter(username="latecomer").exists()
    with zipfile.ZipFile(tmp_path / "lab.zip") as archive:
        assert b"owner" in archive.read("tables/lab.user.jsonl")
        assert not any(b"latecomer" in archive.read(name) for name in archive.namelist())


def test_a_database_with_data_is_left_alone(backup, make_user):
    make_user(username="since")
    with pytest.raises(CommandError, match="already has data"):
        run("restore", backup)
    assert User.objects.count() == 2


def test_damaged_and_newer_files_are_refused(backup):
    whole = backup.read_bytes()
    start = whole.index(b"tables/lab.user.jsonl") + 60
    spoilers = [
        ("damaged", lambda: backup.write_bytes(b"")),
        ("damaged", lambda: backup.write_bytes(whole[: len(whole) // 2])),
        ("damaged", lambda: backup.write_bytes(whole[:start] + bytes(8) + whole[start + 8 :])),
        ("damaged", lambda: rewrite(backup, rows={"lab.user": lambda _: []}, checksums=False)),
        ("newer", lambda: rewrite(backup, manifest=lambda content: content.update(format=2))),
        ("newer", lambda: rewrite(backup, manifest=lambda m: m["migrations"].append(["lab", "9"]))),
        ("No such file", backup.unlink),
    ]
    empty_the_database()
    for reason, spoil in spoilers:
        backup.write_bytes(whole)
        spoil()
        with pytest.raises(CommandError, match=reason):
            run("restore", backup)
        assert schema.models_with_data() == []


def test_a_failure_at_the_last_moment_leaves_nothing_half_restored(backup):
    rewrite(backup, rows={"contenttypes.contenttype": lambda _: []})
    empty_the_database()
    applied = schema.applied_migrations()

    with pytest.raises(CommandError, match="Nothing was restored"):
        run("restore", backup)  # the permissions point at nothing

    assert schema.models_with_data() == []
    assert schema.applied_migrations() == applied


def test_only_a_backup_is_written_over(backup, tmp_path):
    run("backup", backup)
    assert backup.stat().st_mode & 0o077 == 0
    other = tmp_path / "notes.txt"
    other.write_text("mine")
    with pytest.raises(CommandError, match="is not a backup"):
        run("backup", other)
    with pytest.raises(CommandError, match="Cannot write"):
        run("backup", tmp_path / "no folder" / "lab.zip")
    assert sorted(tmp_path.iterdir()) == [backup, other]
    assert other.read_text() == "mine"


def test_administrators_download_a_backup_without_sessions(client_as):
    assert client_as(Role.SIGNATORY).post(reverse("lab:backup")).status_code == 403
    response = client_as(Role.ADMINISTRATOR).post(reverse("lab:backup"))
    with zipfile.ZipFile(BytesIO(response.getvalue())) as archive:
        assert b"Example laboratory" in archive.read("tables/lab.laboratory.jsonl")
        assert not any("session" in name for name in archive.namelist())
