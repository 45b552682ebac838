"""The methods that come with the program, and how an upgrade treats them."""

from pathlib import Path
from typing import Any

from django.apps import apps as installed_apps
from django.db import DEFAULT_DB_ALIAS, transaction

from labuncert.gum.budget_file import read_json
from labuncert.methods.method_file import write_method

FOLDER = Path(__file__).parent / "built_in"


def built_in_methods() -> dict[str, str]:
    """Each one's method file, by its key."""
    return {
        path.stem: write_method(read_json(path.read_bytes()))
        for path in sorted(FOLDER.glob("*.json"))
    }


def install_built_in_methods(
    apps: Any = installed_apps, using: str = DEFAULT_DB_ALIAS, **_: Any
) -> None:
    """Receives `post_migrate`. A method gets a new version only if the lab has published none."""
    try:
        methods = apps.get_model("methods", "Method").objects.using(using)
    except LookupError:  # migrated to a state before this table
        return
    with transaction.atomic(using):
        for key, text in built_in_methods().items():
            name = read_json(text)["name"]
            method, _created = methods.get_or_create(built_in=key, defaults={"name": name})
            latest = method.versions.order_by("number").last()
            if latest is None or (latest.shipped and latest.text != text):
                number = latest.number + 1 if latest else 1
                method.versions.create(number=number, text=text, shipped=True)
                methods.filter(pk=method.pk).update(name=name)
