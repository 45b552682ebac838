import itertools
import os
import uuid
from urllib.parse import urlsplit

import psycopg
import pytest
from django.db import connection
from django.test import Client
from django.utils import translation

from labuncert.home.examples.loading import record_example_studies
from labuncert.home.examples.register import create_instruments
from labuncert.lab.models import Laboratory, User
from labuncert.lab.roles import Role
from tests.installation import Installation
from tests.running import Bench


@pytest.fixture(autouse=True)
def _english():
    """A request leaves its language active, which must not reach the next test."""
    yield
    translation.deactivate()


@pytest.fixture
def laboratory(db):
    return Laboratory.objects.update_or_create(
        pk=1,
        defaults={
            "name": "Example laboratory",
            "name_chinese": "示例实验室",
            "address": "1 Example Road",
            "address_chinese": "示例路1号",
            "time_zone": "Asia/Shanghai",
        },
    )[0]


@pytest.fixture
def password():
    """The password of everyone whom `make_user` makes."""
    return "a long test password"


@pytest.fixture
def make_user(db, password):
    """`make_user(Role.REVIEWER, full_name=...)`: a new person with just those roles."""
    numbers = itertools.count(1)

    def make(*roles, **fields):
        fields.setdefault("username", f"person{next(numbers)}")
        return User.objects.create_user(password=password, roles=list(map(str, roles)), **fields)

    return make


@pytest.fixture
def user(make_user):
    """Someone with every role, as the first account has."""
    return make_user(*Role, username="owner", full_name="Example owner")


@pytest.fixture
def client_for(laboratory):
    """`client_for(person)`: a new client, signed in as that person."""

    def sign_in(person):
        client = Client()
        client.force_login(person)
        return client

    return sign_in


@pytest.fixture
def client_as(client_for, make_user):
    """`client_as(Role.TECHNICIAN)`: a client signed in as a new person with those roles."""
    return lambda *roles: client_for(make_user(*roles))


@pytest.fixture
def signed_in_client(client_for, user):
    return client_for(user)


@pytest.fixture
def bench(laboratory, make_user):
    record_example_studies(laboratory.today())
    return Bench(create_instruments(laboratory.today()), make_user)


@pytest.fixture
def spare_database_url():
    """An empty PostgreSQL database if the suite is running on PostgreSQL; else none."""
    if connection.vendor == "sqlite":
        yield ""
        return
    url, name = urlsplit(os.environ["DATABASE_URL"]), f"test_{uuid.uuid4().hex}"
    with psycopg.connect(url.geturl(), autocommit=True) as postgresql:
        postgresql.execute(f"CREATE DATABASE {name}")
        yield url._replace(path=f"/{name}").geturl()
        postgresql.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def installation(tmp_path, spare_database_url):
    """A new installation, on the kind of database that the suite is running on."""
    installed = Installation(tmp_path, spare_database_url)
    yield installed
    for server in installed.servers:
        server.kill()
