"""Every route, as every role and as nobody. A route that is not listed here fails the test."""

from fnmatch import fnmatch

import pytest
from django.db import transaction
from django.test import Client

from labuncert.lab.roles import Role
from tests.routes import addresses, route_names

PUBLIC = ("lab:sign-in", "lab:sign-out", "lab:language", "lab:set-up", "admin:login")
WORKERS = {Role.TECHNICIAN, Role.REVIEWER, Role.SIGNATORY}
NEEDS_A_ROLE = {
    "lab:profile lab:number-preview lab:backup lab:people lab:add-person lab:person "
    "lab:reset-password": {Role.ADMINISTRATOR},
    "admin:* instruments:import* reports:file": {Role.EQUIPMENT_MANAGER},
    "methods:new methods:import methods:adopt methods:edit methods:publish methods:discard "
    "methods:retire methods:bring-back methods:built-in methods:*study methods:copy": {
        Role.METHOD_OWNER
    },
    "runs:new runs:begin runs:edit runs:preview runs:cancel runs:import* reports:submit "
    "reports:replace": {Role.TECHNICIAN},
    "reports:check": {Role.REVIEWER},
    "reports:issue": {Role.SIGNATORY},
    "reports:return reports:acknowledge": WORKERS,
}
FOR_ANYONE_SIGNED_IN = """
    home:home lab:account lab:password lab:signature lab:history lab:logo presentation:selfcheck
    presentation:selfcheck-pdf instruments:list instruments:csv instruments:detail
    instruments:certificate instruments:scan methods:list methods:detail methods:version
    methods:compare methods:history methods:export methods:paste methods:quick-budget
    methods:open-budget methods:clear-budget methods:download-budget runs:list runs:csv
    runs:trend runs:template runs:detail runs:history runs:workbook runs:result runs:what-if
    runs:monte-carlo runs:budget-file reports:list reports:csv reports:queue reports:verify
    reports:certificate-impact reports:instrument-impact reports:blank-record reports:draft
    reports:pdf reports:record
""".split()  # noqa: SIM905


def roles_for(name):
    """None where signing in is enough."""
    for patterns, roles in NEEDS_A_ROLE.items():
        if any(fnmatch(name, pattern) for pattern in patterns.split()):
            return roles
    return None


def attempt(client, method, address):
    with transaction.atomic():
        response = client.generic(method, address)
        transaction.set_rollback(True)
    return response


def test_every_route_is_listed():
    names = {name for name, _ in route_names() if roles_for(name) is None}
    assert names - set(PUBLIC) == set(FOR_ANYONE_SIGNED_IN)


@pytest.fixture
def routes(bench, monkeypatch):
    found = addresses(bench, monkeypatch)
    return {name: address for name, address in found.items() if name not in PUBLIC}


def test_nobody_is_sent_to_sign_in(routes):
    for name, address in routes.items():
        for method in ("GET", "POST"):
            response = attempt(Client(), method, address)
            assert response.status_code == 302, name
            assert response.url.startswith("/sign-in/"), name


def test_each_role_opens_its_own_routes_and_no_others(routes, client_for, make_user):
    wrong = []
    for role in (None, *Role):
        person = make_user(*filter(None, [role]))
        for name, address in routes.items():
            needed = roles_for(name)
            if role and needed is None:  # open to someone with no role at all
                continue
            client = client_for(person)
            statuses = {
                method: attempt(client, method, address).status_code for method in ("GET", "POST")
            }
            if needed is None or role in needed:
                # Recording an event on an instrument's page is its manager's.
                is_right = statuses["GET"] != 403 and (
                    statuses["POST"] != 403 or name == "instruments:detail"
                )
            else:
                is_right = 403 in statuses.values() and set(statuses.values()) <= {403, 405}
            if not is_right:
                wrong.append((role, name, statuses))
    assert not wrong, "\n".join(map(str, wrong))


def test_no_change_is_accepted_without_the_forms_token(routes, user):
    client = Client(enforce_csrf_checks=True)
    client.force_login(user)
    assert {attempt(client, "POST", address).status_code for address in routes.values()} == {403}
