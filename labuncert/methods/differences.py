"""What differs between two versions of a method."""

from collections.abc import Mapping
from typing import Any

from labuncert.lab.changes import Change, compare_json
from labuncert.text import localize


def differences(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[Change]:
    return list(compare_json(localize(new.get("name")), old, new))
