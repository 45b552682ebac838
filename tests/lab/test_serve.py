"""The real server, started as an administrator starts it."""

import json
import re
import socket
import subprocess
import sys
import zipfile
from importlib.metadata import Distribution, distribution

import pytest
import yaml
from django.db import connection
from django.urls import reverse
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.installation import ROOT, Visitor, free_port

FIRST_ACCOUNT = {
    "full_name": "Example owner",
    "username": "owner",
    "password": "a long test password",
    "password_again": "a long test password",
    "name": "Example laboratory",
    "time_zone": "Asia/Shanghai",
}
once = pytest.mark.skipif(connection.vendor != "sqlite", reason="the database plays no part")


def set_up(server):
    visitor = Visitor()
    visitor.open(server.url + server.set_up_path)
    visitor.open(server.url + server.set_up_path, FIRST_ACCOUNT)
    return visitor


def test_a_first_start_and_a_restart_after_a_power_cut(installation):
    server = installation.serve()
    assert Visitor().open(f"{server.url}/healthz").content == b"ok\n"
    visitor = set_up(server)
    server.kill()

    server = installation.serve()

    assert server.set_up_path is None
    assert b"Example owner" in visitor.open(f"{server.url}/laboratory/people/").content
    assert installation.data.stat().st_mode & 0o077 == 0
    assert (installation.data / "secret-key").stat().st_mode & 0o077 == 0


@pytest.mark.skipif(connection.vendor == "sqlite", reason="the containers use PostgreSQL")
def test_two_of_the_containers_web_processes_start_together_on_one_database(installation):
    dockerfile = (ROOT / "Dockerfile").read_text()
    command = json.loads(re.search(r"^CMD (.*)", dockerfile, re.MULTILINE)[1])
    command += ["--host", "127.0.0.1"]  # a later option wins; a test stays off the network
    servers = [installation.serve(*command, wait=False) for _ in range(2)]
    first, second = (server.wait() for server in servers)
    assert first.set_up_path == second.set_up_path

    visitor = set_up(first)

    assert b"Example owner" in visitor.open(f"{second.url}/laboratory/people/").content
    probe = json.loads(re.search(r"^ +CMD (.*)", dockerfile, re.MULTILINE)[1])[2]
    probe = [sys.executable, "-c", probe.replace("8000", str(second.port))]
    assert subprocess.run(probe).returncode == 0


def test_the_compose_file_has_no_secret_and_passes_only_known_settings():
    compose = yaml.safe_load((ROOT / "docker-compose.yml").read_text())
    database, web = compose["services"]["database"], compose["services"]["web"]
    assert database["environment"]["POSTGRES_PASSWORD"].startswith("${POSTGRES_PASSWORD:?")
    assert web["environment"]["PGPASSWORD"] == database["environment"]["POSTGRES_PASSWORD"]
    assert "ports" not in database
    assert web["depends_on"]["database"]["condition"] == "service_healthy"
    mounted = {volume.split(":")[0] for volume in database["volumes"] + web["volumes"]}
    assert mounted == set(compose["volumes"])
    known = set(re.findall(r"LABUNCERT_\w+", (ROOT / "labuncert/settings.py").read_text()))
    assert {name for name in web["environment"] if name.startswith("LABUNCERT_")} <= known
    manual = (ROOT / "docs/administrator.md").read_text()
    assert known <= set(re.findall(r"LABUNCERT_\w+", manual))


@once
def test_the_wheel_serves_outside_the_checkout_where_there_is_no_gunicorn(installation, tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    (command,) = Distribution.at(next(tmp_path.glob("site/*.dist-info"))).entry_points
    installation.environment["PYTHONPATH"] = str(tmp_path / "site")
    start = f"import sys, {command.module} as m; sys.modules['gunicorn'] = None; m.{command.attr}()"
    installation.program = [sys.executable, "-c", start]

    server = installation.serve()

    visitor = set_up(server)
    page = visitor.open(f"{server.url}/account/", headers={"Accept-Language": "zh-CN"})
    assert page.headers["Server"] == "waitress"
    assert "我的账户" in page.content.decode()
    assets = re.findall(r'"(/static/[^"]+)"', page.content.decode())
    assert {Visitor().open(server.url + asset).status for asset in assets} == {200}
    method = re.search(r"/methods/(\d+)/", visitor.open(f"{server.url}/methods/").content.decode())
    blank_record = visitor.open(server.url + reverse("reports:blank-record", args=[method[1]]))
    assert blank_record.content.startswith(b"%PDF-")


@pytest.mark.parametrize(
    "files", [["requirements.txt"], ["requirements.txt", "requirements-dev.txt"]]
)
def test_whatever_a_requirement_needs_is_pinned_too(files):
    text = "".join((ROOT / name).read_text() for name in files)
    pins = [Requirement(line) for line in re.findall(r"^\w.*", text, re.MULTILINE)]
    assert all(str(pin.specifier).startswith("==") for pin in pins)
    needed = {
        canonicalize_name(need.name)
        for pin in pins
        if not pin.marker or pin.marker.evaluate()
        for need in map(Requirement, distribution(pin.name).requires or [])
        if not need.marker or need.marker.evaluate({"extra": ""})
    }
    assert needed <= {canonicalize_name(pin.name) for pin in pins}


@once
def test_the_deployment_check_is_clean_behind_https(installation):
    installation.environment["LABUNCERT_URL"] = "https://lab.example.org"
    assert "no issues (0 silenced)" in installation.run("check", "--deploy")


@once
def test_calculating_needs_no_database_and_leaves_nothing_behind(installation, tmp_path):
    installation.run("selfcheck")
    assert list(tmp_path.iterdir()) == []


@once
@pytest.mark.parametrize(
    ("name", "value", "hint"),
    [
        ("LABUNCERT_URL", "lab.example.org", "such as https://lab.example.org"),
        ("LABUNCERT_SECRET_KEY", "short", "leave it unset"),
        ("LABUNCERT_DATA_DIR", str(ROOT / "manage.py"), "set LABUNCERT_DATA_DIR"),
        ("DATABASE_URL", "postgresql:///lab?host={folder}", "that PostgreSQL is running"),
    ],
)
def test_a_bad_setting_stops_the_start_with_a_hint(installation, name, value, hint):
    installation.environment[name] = value.format(folder=installation.folder)
    assert hint in installation.run("serve", "--port", free_port(), status=1)


@once
def test_a_port_in_use_is_said_before_anything_is_touched(installation):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        output = installation.run("serve", "--port", taken.getsockname()[1], status=1)
    assert "--port chooses another" in output
    assert not installation.data.exists()
