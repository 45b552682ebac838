"""A Digital Calibration Certificate as a certificate of the register."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Q

from labuncert import gum
from labuncert.instruments import rules
from labuncert.instruments.dcc.document import Document, Table, Value, read_document
from labuncert.instruments.dcc.points import (
    ERROR,
    REFERENCE,
    Point,
    merge_repeats,
    read_points,
)
from labuncert.instruments.dcc.questions import Dialogue
from labuncert.instruments.models import Certificate, Entry, Instrument, Parameter
from labuncert.instruments.notation import Span, with_unit
from labuncert.instruments.queries import certificate_queries
from labuncert.instruments.selectors import instruments_for
from labuncert.instruments.services import certificate_save, instrument_save
from labuncert.lab.files import file_prepare
from labuncert.lab.history import recorded
from labuncert.lab.models import User
from labuncert.text import Message, RefusalError, message

NEW = "new"


@dataclass(frozen=True)
class Results:
    """One table of the file, as it was read."""

    title: str
    parameter: Parameter
    points: list[Point]

    @property
    def entries(self) -> list[Entry]:
        return [_entry(point, self.parameter) for point in self.points]


@dataclass(frozen=True)
class Proposal:
    """What would be stored. Nothing is until `certificate_import`."""

    file_name: str
    content: bytes
    document: Document
    instrument: Instrument
    valid_until: date | None
    results: list[Results]
    entries: list[Entry]
    dialogue: Dialogue

    @property
    def certificate(self) -> Certificate:
        if self.valid_until is None:
            raise RefusalError(message("The file gives no date of expiry. Fill in “Valid until”."))
        return Certificate(
            instrument=self.instrument,
            number=self.document.number,
            issuer=self.document.issuer,
            calibrated_on=self.document.calibrated_on,
            valid_until=self.valid_until,
            notes="\n".join(map(str, self.dialogue.notes)),
        )

    def check(self) -> list[Message]:
        """Refuses what storing would refuse, and returns what it would query."""
        if not self.entries:
            raise RefusalError(message("The file has no results that can be stored."))
        rules.tidy_rows(self.entries)
        rules.check_instrument(self.instrument)
        rules.check_certificate(self.certificate)
        return certificate_queries(self.certificate, self.entries)


def propose(
    *,
    file_name: str,
    content: bytes,
    answers: Mapping[str, str],
    instrument: Instrument | None = None,
    valid_until: date | None = None,
) -> Proposal:
    """Without an `instrument`, the file's own numbers find one, or describe a new one."""
    document = read_document(content)
    dialogue = Dialogue(answers)
    instrument = instrument or _find_instrument(document, dialogue)
    results = _read_results(document, instrument, dialogue)
    entries = []
    for parameter in dict.fromkeys(each.parameter for each in results):
        tables = [each for each in results if each.parameter == parameter]
        points = [point for each in tables for point in merge_repeats(each.points, dialogue)]
        entries += [_entry(point, parameter) for point in points]
        entries += _validity_ranges(document, points[0], parameter)
    if document.has_results_as_found:
        dialogue.notes.append(
            message("The instrument was adjusted. Its results from before that are left out.")
        )
    valid_until = valid_until or document.valid_until
    return Proposal(
        file_name, content, document, instrument, valid_until, results, entries, dialogue
    )


def certificate_import(*, user: User | None, proposal: Proposal, confirmed: bool) -> Certificate:
    if questions := proposal.dialogue.open_questions:
        raise RefusalError(message("Answer this first: %(question)s", question=questions[0].text))
    proposal.check()
    certificate = proposal.certificate
    certificate.scan = file_prepare(name=proposal.file_name, content=proposal.content)
    with recorded(user, str(message("Imported from %(file)s", file=proposal.file_name))):
        if proposal.instrument.pk is None:
            instrument_save(user=user, instrument=proposal.instrument, characteristics=[])
            certificate.instrument = proposal.instrument
        certificate_save(
            user=user, certificate=certificate, entries=proposal.entries, confirmed=confirmed
        )
    return certificate


def _find_instrument(document: Document, dialogue: Dialogue) -> Instrument:
    if not document.items:
        raise RefusalError(message("The file does not say what was calibrated."))
    item = document.items[0]
    new = Instrument(
        number=item.owners_number or item.serial_number or document.number,
        name=item.name or item.model or document.number,
        maker=item.maker,
        model=item.model,
        serial_number=item.serial_number,
    )
    identified = Q(number__iexact=new.number)
    for each in document.items:
        identified |= Q(number__iexact=each.owners_number)
        if each.serial_number:
            identified |= Q(serial_number__iexact=each.serial_number)
    found = {str(each.pk): each for each in Instrument.objects.filter(identified)}
    if not found:
        return new
    if len(found) == 1 and _is_certain(only := next(iter(found.values())), document):
        return only
    options: dict[str, Message | str] = {key: str(each) for key, each in found.items()}
    options[NEW] = message("None of these: add it as a new instrument")
    question = message(
        "Which instrument is “%(name)s”, serial number “%(serial)s”?",
        name=item.name,
        serial=item.serial_number,
    )
    return found.get(dialogue.ask("instrument", question, options), new)


def _is_certain(instrument: Instrument, document: Document) -> bool:
    """Makers number their products independently, so a serial number alone proves little."""
    number, serial = instrument.number.casefold(), instrument.serial_number.casefold()
    for item in document.items:
        has_serial = serial == item.serial_number.casefold()
        if number in (item.owners_number.casefold(), item.serial_number.casefold()):
            if has_serial or not (serial and item.serial_number):
                return True
        elif has_serial and instrument.model and instrument.model == item.model:
            return True
    return False


def _read_results(document: Document, instrument: Instrument, dialogue: Dialogue) -> list[Results]:
    results: list[Results] = []
    has_later = not all(table.is_before_adjustment for table in _with_points(document.tables))
    for position, table in enumerate(document.tables, 1):
        key = f"table{position}"
        if not _with_points((table,)):
            note = message("“%(table)s” has no uncertainties, and is left out.", table=table.title)
            dialogue.notes.append(note)
        elif _suits_the_instrument_now(table, key, has_later, dialogue):
            points = read_points(table, key, dialogue)
            parameter = _find_parameter(table, points[0].at.unit, instrument, key, dialogue)
            results = _joined(results, Results(table.title, parameter, points), key, dialogue)
    return results


def _with_points(tables: tuple[Table, ...]) -> list[Table]:
    return [
        table
        for table in tables
        if any(each.has_uncertainty or each.tags & {REFERENCE, ERROR} for each in table.columns)
    ]


def _suits_the_instrument_now(table: Table, key: str, has_later: bool, dialogue: Dialogue) -> bool:
    if not table.is_before_adjustment:
        return True
    if has_later:
        dialogue.notes.append(
            message("“%(table)s” is from before an adjustment, and is left out.", table=table.title)
        )
        return False
    question = message(
        "“%(table)s” is marked as from before an adjustment, and no later results follow. Was the "
        "instrument adjusted afterwards?",
        table=table.title,
    )
    options = {
        "no": message("No: these results still hold"),
        "yes": message("Yes: leave them out"),
    }
    return dialogue.ask(f"{key}-adjusted", question, options) == "no"


def _find_parameter(
    table: Table, unit: str, instrument: Instrument, key: str, dialogue: Dialogue
) -> Parameter:
    suitable = [each for each in Parameter.objects.all() if gum.same_kind(each.unit, unit)]
    if not suitable:
        raise RefusalError(
            message(
                "No parameter is measured in %(unit)s. Add one under “Measured parameters” in the "
                "admin, and import the file again.",
                unit=unit,
            )
        )
    words = " ".join([table.title, *table.tags, *(each.name for each in table.columns)]).lower()
    measured = [each for each in suitable if instruments_for([each.key]).filter(pk=instrument.pk)]
    # A pure number could be anything, so its unit alone decides nothing.
    by_unit = [each for each in suitable if not gum.same_kind(unit, "1") or each.key in words]
    if len(likely := measured or by_unit) == 1:
        return likely[0]
    chosen = dialogue.ask(
        f"{key}-parameter",
        message("“%(table)s”: which parameter was calibrated?", table=table.title),
        {each.key: str(each) for each in suitable},
        likely[0].key if likely else "",
    )
    return next(each for each in suitable if each.key == chosen)


def _joined(results: list[Results], new: Results, key: str, dialogue: Dialogue) -> list[Results]:
    """Two tables over one interval, such as two channels, cannot both describe a reading."""
    unit = new.points[0].at.unit
    rivals = [
        each
        for each in results
        if each.parameter == new.parameter and _interval(each, unit).overlaps(_interval(new, unit))
    ]
    if not rivals:
        return [*results, new]
    question = message(
        "“%(earlier)s” and “%(later)s” cover the same readings. Which holds for this instrument?",
        earlier=rivals[0].title,
        later=new.title,
    )
    options = {
        "earlier": message("The earlier table, “%(table)s”", table=rivals[0].title),
        "later": message("The later table, “%(table)s”", table=new.title),
    }
    if dialogue.ask(f"{key}-overlap", question, options) == "earlier":
        return results
    return [*(each for each in results if each not in rivals), new]


def _interval(results: Results, unit: str) -> Span:
    numbers = [point.at.number for point in results.points]
    return Span(min(numbers), max(numbers)).converted(results.points[0].at.unit, unit)


def _row_unit(unit: str, parameter: Parameter) -> str:
    return parameter.unit if gum.same_kind(unit, "1") else unit


def _entry(point: Point, parameter: Parameter) -> Entry:
    unit, result = _row_unit(point.at.unit, parameter), point.result

    def spell(number: Decimal) -> str:
        if point.is_relative:
            return with_unit(gum.convert(number, result.unit, "%"), "%")
        return gum.plain(gum.convert(number, result.unit, unit, difference=True))

    entry = Entry(
        parameter=parameter,
        unit=unit,
        span=gum.plain(gum.convert(point.at.number, point.at.unit, unit)),
        error=spell(result.number) if point.has_error else "",
    )
    if result.U is not None:
        entry.U = spell(result.U)
        entry.k = "" if result.k is None else gum.plain(result.k)
        entry.p = "" if result.p is None else gum.plain(result.p.scaleb(2))
    return entry


def _validity_ranges(document: Document, point: Point, parameter: Parameter) -> list[Entry]:
    unit = _row_unit(point.at.unit, parameter)

    def converted(end: Value) -> Decimal:
        return gum.convert(end.number, end.unit, unit)

    return [
        Entry(
            parameter=parameter,
            unit=unit,
            span=str(Span(converted(lower), converted(upper))),
        )
        for lower, upper in document.validity_ranges
        if gum.same_kind(lower.unit, unit) and gum.same_kind(upper.unit, unit)
    ]
