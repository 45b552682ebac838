"""The methods that come with the program, and how an upgrade treats them."""

import hashlib
from functools import cache
from pathlib import Path
from typing import Any

from django.apps import apps as installed_apps
from django.db import DEFAULT_DB_ALIAS, transaction

from labuncert.gum.budget_file import read_json
from labuncert.methods.method_file import write_method
from labuncert.methods.models import Method

FOLDER = Path(__file__).parent / "built_in"


@cache
def built_in_methods() -> dict[str, str]:
    """Each one's method file, by its key."""
    return {
        path.stem: write_method(read_json(path.read_bytes()))
        for path in sorted(FOLDER.glob("*.json"))
    }


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def newer_built_in(method: Method) -> str | None:
    """The file that an upgrade did not install over the laboratory's changes, until it is seen."""
    text = built_in_methods().get(method.built_in or "")
    installed = next((version.text for version in method.versions.all() if version.shipped), None)
    return None if text in (None, installed) or digest(text or "") == method.built_in_seen else text


def install_built_in_methods(
    apps: Any = installed_apps, using: str = DEFAULT_DB_ALIAS, **_: Any
) -> None:
    """Receives `post_migrate`. A method that the laboratory has changed is left alone."""
    try:
        methods = apps.get_model("methods", "Method").objects.using(using)
    except LookupError:  # migrated to a state before this table
        return
    with transaction.atomic(using):
        for key, text in built_in_methods().items():
            name = read_json(text)["name"]
            method, _created = methods.get_or_create(built_in=key, defaults={"name": name})
            latest = method.versions.order_by("number").last()
            is_untouched = latest and latest.shipped and not hasattr(method, "draft")
            if latest is None or (is_untouched and latest.text != text):
                number = latest.number + 1 if latest else 1
                method.versions.create(number=number, text=text, shipped=True)
                methods.filter(pk=method.pk).update(name=name)
