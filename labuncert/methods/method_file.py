"""Reading and writing method files. A fault is a `BudgetError` that names its place."""

import json
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from pydantic import ValidationError

from labuncert.gum.budget_file import explain, read_json
from labuncert.methods.definition import Definition
from labuncert.methods.validation import check_definition


def parse_method(document: Mapping[str, Any]) -> Definition:
    """The method that a mapping describes, checked as far as it can be without readings."""
    definition = _parse(document)
    check_definition(definition)
    return definition


@lru_cache(maxsize=256)
def published_method(text: str) -> Definition:
    """A stored version. It was checked when published, and stricter checks must not lock it out."""
    return _parse(read_json(text))


def write_method(document: Mapping[str, Any]) -> str:
    """The text of a method file."""
    rest = {key: value for key, value in document.items() if key != "format"}
    return json.dumps({"format": 1, **rest}, ensure_ascii=False, indent=2, default=str) + "\n"


def _parse(document: Mapping[str, Any]) -> Definition:
    try:
        return Definition.model_validate(document)
    except ValidationError as error:
        raise explain(error) from None
