"""Reading and writing budget files."""

import json
import re
from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from labuncert.gum.budget import Budget
from labuncert.gum.decoding import decode_text
from labuncert.gum.errors import BudgetError, Place, quote, with_nearest
from labuncert.gum.fields import FieldError
from labuncert.text import Message, message

MAX_FILE_SIZE = 2_000_000

_WRONG_TYPE = {
    "bool_type": message("This must be true or false."),
    "tuple_type": message("This must be a list, in square brackets."),
    "model_type": message("This must be an object, in curly brackets."),
    "too_short": message("This list is empty."),
}
_WRONG_TYPE["dict_type"] = _WRONG_TYPE["mapping_type"] = _WRONG_TYPE["model_type"]


class _Object(dict[str, object]):
    """A JSON object that remembers a repeated key, which `json` would overwrite in silence."""

    def __init__(self, pairs: list[tuple[str, object]]) -> None:
        self.repeated: str | None = None
        for key, value in pairs:
            if key in self:
                self.repeated = key
            self[key] = value


def read_budget(content: bytes | str) -> Budget:
    """The budget in a file's content."""
    return parse_budget(read_json(content))


def read_json(content: bytes | str) -> Any:
    """JSON in any usual encoding, with its numbers as text so that no digit is lost."""
    if len(content) > MAX_FILE_SIZE:
        raise BudgetError(
            message("The file may have up to %(limit)s MB.", limit=MAX_FILE_SIZE // 10**6)
        )
    text = content if isinstance(content, str) else decode_text(content)
    if text is None:
        raise BudgetError(message("The file is not text in UTF-8, UTF-16, GBK or Windows-1252."))
    try:
        document = json.loads(
            text.removeprefix("\ufeff"),
            object_pairs_hook=_Object,
            parse_float=str,
            parse_int=str,
            parse_constant=str,
        )
        _refuse_repeated_keys(document, ())
    except json.JSONDecodeError as error:
        problem = message(
            "The file is not valid JSON at line %(line)s, column %(column)s.",
            line=error.lineno,
            column=error.colno,
        )
        raise BudgetError(problem) from None
    except RecursionError:
        raise BudgetError(message("The file's brackets are nested too deeply.")) from None
    return document


def parse_budget(document: Mapping[str, Any]) -> Budget:
    """The budget that a mapping describes. Its model and units are checked by `evaluate`."""
    try:
        return Budget.model_validate(document)
    except ValidationError as error:
        raise explain(error) from None


def budget_as_mapping(budget: Budget) -> dict[str, Any]:
    """A JSON-ready mapping that parses to the same budget. Its decimals are strings."""
    return {"format": budget.format, **budget.model_dump(mode="json", exclude_defaults=True)}


def write_budget(budget: Budget) -> str:
    """The text of a budget file."""
    return json.dumps(budget_as_mapping(budget), ensure_ascii=False, indent=2) + "\n"


def explain(error: ValidationError) -> BudgetError:
    """The first fault that validation found, in the product's own words."""
    details = error.errors()[0]
    place = tuple(step for step in details["loc"] if step != "[key]")
    cause = details.get("ctx", {}).get("error")
    if isinstance(cause, FieldError):
        return BudgetError(cause.problem, place + cause.keys)
    if place[:1] == ("correlations",) and len(place) > 1:
        return BudgetError(message('A correlation is written like ["V", "I", -0.36].'), place[:2])
    return BudgetError(_problem(details), place)


def _problem(details: ErrorDetails) -> Message:
    context = details.get("ctx", {})
    match details["type"]:
        case "missing":
            return message("“%(key)s” is missing.", key=details["loc"][-1])
        case "literal_error":
            choices = re.findall("'(.+?)'", context["expected"])
            given = quote(details["input"])
            problem = message(
                "“%(given)s” is not one of: %(choices)s.", given=given, choices=", ".join(choices)
            )
            return with_nearest(problem, given, choices)
        case "too_long":
            return message("At most %(limit)s entries are allowed.", limit=context["max_length"])
        case "less_than_equal":
            return message("This may be at most %(limit)s.", limit=context["le"])
    return _WRONG_TYPE.get(details["type"], message("This value is not allowed here."))


def _refuse_repeated_keys(value: object, place: Place) -> None:
    if isinstance(value, _Object):
        if value.repeated is not None:
            problem = message("The key “%(key)s” is given twice.", key=quote(value.repeated))
            raise BudgetError(problem, (*place, value.repeated))
        for key, member in value.items():
            _refuse_repeated_keys(member, (*place, key))
    elif isinstance(value, list):
        for index, member in enumerate(value):
            _refuse_repeated_keys(member, (*place, index))
