from datetime import UTC, date, datetime

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import IntegrityError
from django.urls import reverse
from django.utils import timezone

from labuncert.lab.models import Laboratory
from labuncert.lab.numbering import NumberPattern, validate_number_pattern

PROFILE = {"name": "Textile lab", "time_zone": "Europe/Berlin", "number_pattern": "T{number}"}


@pytest.mark.parametrize(
    ("pattern", "number", "scope"),
    [
        ("R-{year}-{number:04}", "R-2026-0017", "R-2026-{number}"),
        ("R-{year}-{number:06}", "R-2026-000017", "R-2026-{number}"),
        ("校字〔{yy}{month}{day}〕{number:01}号", "校字〔260304〕17号", "校字〔260304〕{number}号"),
        ("{number}", "17", "{number}"),
    ],
)
def test_a_pattern_gives_a_number_and_its_series(pattern, number, scope):
    validate_number_pattern(pattern)
    assert NumberPattern(pattern).format(date(2026, 3, 4), 17) == number
    assert NumberPattern(pattern).scope(date(2026, 3, 4)) == scope


@pytest.mark.parametrize(
    ("pattern", "reason"),
    [
        ("R-{year}", "once"),
        ("{number}-{number}", "once"),
        ("{year.real}{number}", "not a blank"),
        ("{number:0999}", "not a blank"),
        ("{{number}}", "not a blank|cannot contain"),
        ("R<{number}", "cannot contain “<”"),
        ("{month}-{number}", "needs {year}"),
        ("{year}{day}-{number}", "needs {month}"),
    ],
)
def test_a_bad_pattern_is_refused_with_the_reason(pattern, reason):
    with pytest.raises(ValidationError, match=reason):
        validate_number_pattern(pattern)


def test_today_is_the_date_on_the_laboratorys_wall(monkeypatch):
    monkeypatch.setattr(timezone, "now", lambda: datetime(2026, 12, 31, 16, 30, tzinfo=UTC))
    assert Laboratory(time_zone="Asia/Shanghai").today() == date(2027, 1, 1)


def test_there_is_one_laboratory(laboratory):
    with pytest.raises(IntegrityError):
        Laboratory.objects.create(pk=2)


def test_the_profile_and_its_logo_are_saved_kept_and_removed(signed_in_client, user, picture):
    url, logo = reverse("lab:profile"), SimpleUploadedFile("logo.png", picture())
    signed_in_client.post(url, {**PROFILE, "logo": logo, "reason": "New name"})
    latest = Laboratory.history.latest()
    assert (latest.name, latest.time_zone) == ("Textile lab", "Europe/Berlin")
    assert (latest.history_user, latest.history_change_reason) == (user, "New name")

    signed_in_client.post(url, PROFILE)
    assert signed_in_client.get(reverse("lab:logo")).content == picture()

    signed_in_client.post(url, {**PROFILE, "remove_logo": "on"})
    assert signed_in_client.get(reverse("lab:logo")).status_code == 404


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("name", ""),
        ("time_zone", "Mars/Olympus"),
        ("number_pattern", "R"),
        ("logo", SimpleUploadedFile("logo.png", b"<svg/>")),
    ],
)
def test_a_bad_profile_is_marked_and_keeps_what_was_typed(signed_in_client, field, value):
    typed = {**PROFILE, "address": "2 Typed Street", field: value}
    response = signed_in_client.post(reverse("lab:profile"), typed)
    assert list(response.context["form"].errors) == [field]
    assert "2 Typed Street" in response.text
    assert Laboratory.current().name == "Example laboratory"
