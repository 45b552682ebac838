"""What a certificate's XML says, before anything is made of it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from labuncert import gum
from labuncert.gum.fields import FieldError, read_number
from labuncert.instruments.dcc.units import read_unit
from labuncert.instruments.rules import MAXIMUM_ROWS
from labuncert.lab.files import MEGABYTE
from labuncert.text import RefusalError, message

MAXIMUM_MEGABYTES = 10
MAXIMUM_TABLES = 50
MAXIMUM_COLUMNS = 30


@dataclass(frozen=True)
class Value:
    number: Decimal
    unit: str
    U: Decimal | None = None
    k: Decimal | None = None
    p: Decimal | None = None


@dataclass(frozen=True)
class Column:
    name: str
    tags: frozenset[str]
    values: tuple[Value, ...]

    @property
    def unit(self) -> str:
        return self.values[0].unit

    @property
    def has_uncertainty(self) -> bool:
        return any(value.U is not None for value in self.values)


@dataclass(frozen=True)
class Table:
    title: str
    tags: frozenset[str]
    columns: tuple[Column, ...]
    is_before_adjustment: bool


@dataclass(frozen=True)
class Item:
    name: str
    maker: str
    model: str
    serial_number: str
    owners_number: str


@dataclass(frozen=True)
class Document:
    number: str
    issuer: str
    calibrated_on: date
    valid_until: date | None
    items: tuple[Item, ...]
    validity_ranges: tuple[tuple[Value, Value], ...]
    tables: tuple[Table, ...]
    has_results_as_found: bool


def read_document(content: bytes) -> Document:
    root = _parse(content)
    core = "administrativeData/coreData/"
    number = _text(root, core + "uniqueIdentifier")
    calibrated_on = _date(root, core + "endPerformanceDate") or _date(
        root, core + "beginPerformanceDate"
    )
    if not number or not calibrated_on:
        raise RefusalError(message("The file gives no certificate number or no calibration date."))
    statements = root.findall("administrativeData/statements/statement")
    due = [_date(each, "date") for each in statements if "basic_recalibration" in _tags(each)]
    results = root.findall("measurementResults/measurementResult")
    tables = tuple(table for result in results for table in _tables(result))
    if len(tables) > MAXIMUM_TABLES or any(len(each.columns) > MAXIMUM_COLUMNS for each in tables):
        raise RefusalError(
            message(
                "A certificate may have up to %(tables)s tables of %(columns)s columns.",
                tables=MAXIMUM_TABLES,
                columns=MAXIMUM_COLUMNS,
            )
        )
    return Document(
        number=number,
        issuer=_name(root.find("administrativeData/calibrationLaboratory/contact")),
        calibrated_on=calibrated_on,
        valid_until=min(filter(None, due), default=None),
        items=tuple(_items(root)),
        validity_ranges=tuple(filter(None, map(_validity_range, statements))),
        tables=tables,
        has_results_as_found=any(map(_holds_results, _before_adjustment(root))),
    )


def _parse(content: bytes) -> Element:
    if len(content) > MAXIMUM_MEGABYTES * MEGABYTE:
        raise RefusalError(
            message("The file is larger than %(limit)s MB.", limit=MAXIMUM_MEGABYTES)
        )
    try:
        root: Element = ElementTree.fromstring(_decoded(content), forbid_dtd=True)
    except DefusedXmlException:
        raise RefusalError(
            message("The file declares a DTD or entities, which a certificate never needs.")
        ) from None
    except ParseError as error:
        raise RefusalError(
            message(
                "The file is not well-formed XML (line %(line)s, column %(column)s).",
                line=error.position[0],
                column=error.position[1] + 1,
            )
        ) from None
    except (LookupError, ValueError):
        raise RefusalError(
            message("The file's text is not in the encoding that it declares. Save it as UTF-8.")
        ) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != "digitalCalibrationCertificate":
        raise RefusalError(message("The file is XML, but not a Digital Calibration Certificate."))
    return root


def _decoded(content: bytes) -> str:
    """Expat reads no multi-byte code page. A byte-order mark overrules the declaration."""
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        return content.decode("utf-16").lstrip()
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)", content)
    return content.decode(declared[1].decode() if declared else "utf-8-sig").lstrip()


def _text(element: Element, path: str) -> str:
    return " ".join(element.findtext(path, "").split())


def _tags(element: Element) -> frozenset[str]:
    return frozenset(element.get("refType", "").split())


def _name(element: Element | None) -> str:
    contents = [] if element is None else element.findall("name/content")
    contents.sort(key=lambda content: content.get("lang") != "en")
    return _text(contents[0], ".") if contents else ""


def _date(element: Element, path: str) -> date | None:
    if not (text := _text(element, path)):
        return None
    try:
        return date.fromisoformat(text[:10])
    except ValueError:
        raise RefusalError(
            message("“%(text)s” in the file is not a date like 2026-03-31.", text=text[:40])
        ) from None


def _items(root: Element) -> Iterator[Item]:
    for item in root.iterfind("administrativeData/items/item"):
        numbers = {
            _text(each, "issuer"): _text(each, "value")
            for each in reversed(item.findall("identifications/identification"))
        }
        yield Item(
            name=_name(root.find("administrativeData/items")) or _name(item),
            maker=_name(item.find("manufacturer")),
            model=_text(item, "model"),
            serial_number=numbers.get("manufacturer", ""),
            owners_number=numbers.get("customer") or numbers.get("owner", ""),
        )


def _validity_range(statement: Element) -> tuple[Value, Value] | None:
    ends = {
        tag: values[0]
        for quantity in statement.iterfind("data/quantity")
        for tag in _tags(quantity) & {"basic_validityRangeMin", "basic_validityRangeMax"}
        if (values := _values(quantity))
    }
    if len(ends) < 2:
        return None
    return ends["basic_validityRangeMin"], ends["basic_validityRangeMax"]


def _before_adjustment(scope: Element, path: str = ".//influenceCondition") -> list[Element]:
    statuses = ("beforeAdjustment", "beforeRepair")
    return [each for each in scope.iterfind(path) if _text(each, "status") in statuses]


def _holds_results(condition: Element) -> bool:
    results = {"basic_measurementError", "basic_measuredValue"}
    return any(_tags(quantity) & results for quantity in condition.iter("quantity"))


def _is_before_adjustment(scope: Element) -> bool:
    """A condition that holds its own table describes that table, not the results beside it."""
    conditions = _before_adjustment(scope, "influenceConditions/influenceCondition")
    return not all(map(_holds_results, conditions))


def _tables(measurement: Element) -> Iterator[Table]:
    for result in measurement.iterfind("results/result"):
        holders = [*result.findall("data"), *_lists(result.findall("data/list"))]
        groups: list[list[Column]] = []
        lone_columns = []
        for holder in holders:
            quantities = holder.findall("quantity")
            columns = [
                Column(_name(each) or _text(each, "*/label"), _tags(each), values)
                for each in quantities
                if (values := _values(each))
            ]
            if _is_one_column(holder, columns):
                values = tuple(column.values[0] for column in columns)
                lone_columns.append(Column(_name(holder), _tags(holder), values))
            elif groups and _are_further_rows(groups[-1], columns):
                groups[-1] = [
                    replace(above, values=above.values + below.values)
                    for above, below in zip(groups[-1], columns, strict=True)
                ]
            elif columns:
                groups.append(columns)
        is_before = any(map(_is_before_adjustment, [measurement, *holders]))
        for group in filter(None, [*groups, lone_columns]):
            title = _name(result) or _name(measurement)
            yield Table(title, _tags(result), _aligned(group, title), is_before)


def _lists(outermost: list[Element]) -> Iterator[Element]:
    """Nested lists in the file's order, without those inside conditions and metadata."""
    waiting = outermost[::-1]
    while waiting:
        yield (current := waiting.pop())
        waiting += current.findall("list")[::-1]


def _is_one_column(holder: Element, columns: list[Column]) -> bool:
    """Older files give a column as a named list of nameless single quantities."""
    are_cells = all(not (each.name or each.tags) and len(each.values) == 1 for each in columns)
    return bool(columns and are_cells and _name(holder))


def _are_further_rows(above: list[Column], row: list[Column]) -> bool:
    headings = [[(each.name, each.tags) for each in columns] for columns in (above, row)]
    return headings[0] == headings[1] and all(len(each.values) == 1 for each in row)


def _aligned(columns: list[Column], title: str) -> tuple[Column, ...]:
    length = max(len(column.values) for column in columns)
    if length > MAXIMUM_ROWS:
        raise RefusalError(message("There may be up to %(limit)s rows.", limit=MAXIMUM_ROWS))
    if any(len(column.values) not in (1, length) for column in columns):
        raise RefusalError(message("The columns of “%(table)s” differ in length.", table=title))
    return tuple(
        replace(each, values=each.values * (length // len(each.values))) for each in columns
    )


def _values(quantity: Element) -> tuple[Value, ...]:
    """A hybrid repeats its data: first in SI base units, last in the unit that people read."""
    holders = [*quantity.findall("hybrid/*"), *quantity]
    branches = [_branch(each) for each in holders if each.tag in ("real", "realListXMLList")]
    if not branches:
        return ()
    shown = branches[-1]
    stated = next((each for each in branches[::-1] if each and each[0].U is not None), shown)
    if stated is shown or len(stated) != len(shown):
        return stated
    return tuple(
        replace(other, number=value.number, unit=value.unit, U=_converted(other, value.unit))
        for value, other in zip(shown, stated, strict=True)
    )


def _converted(value: Value, unit: str) -> Decimal | None:
    return None if value.U is None else gum.convert(value.U, value.unit, unit, difference=True)


def _branch(real: Element) -> tuple[Value, ...]:
    texts = {each.tag.removesuffix("XMLList"): (each.text or "").split() for each in real.iter()}
    count = len(texts.get("value", []))
    if count > MAXIMUM_ROWS:
        raise RefusalError(message("There may be up to %(limit)s rows.", limit=MAXIMUM_ROWS))
    if not (texts.get("uncertainty") or texts.get("valueExpandedMU")):
        texts["uncertainty"] = texts.get("valueStandardMU") or texts.get("standardUnc", [])
        texts["coverageFactor"], texts["coverageProbability"] = ["1"], []

    def column(*tags: str) -> list[str]:
        """A list of one entry applies to every point."""
        words = next((texts[tag] for tag in tags if texts.get(tag)), [""])
        if len(words) not in (1, count):
            raise RefusalError(
                message(
                    "A list in the file has %(length)s items for %(count)s values.",
                    length=len(words),
                    count=count,
                )
            )
        return words * (count // len(words))

    return tuple(
        Value(_number(number), read_unit(unit), *map(_optional_number, uncertainty))
        for number, unit, *uncertainty in zip(
            column("value"),
            column("unit"),
            column("uncertainty", "valueExpandedMU"),
            column("coverageFactor"),
            column("coverageProbability"),
            strict=True,
        )
    )


def _number(text: str) -> Decimal:
    try:
        return read_number(text)
    except FieldError as error:
        raise RefusalError(error.problem) from None


def _optional_number(text: str) -> Decimal | None:
    return None if text in ("", "NaN") else _number(text)
