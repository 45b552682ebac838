"""A laboratory's own list of instruments, from CSV or a workbook."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.utils.text import capfirst

from labuncert import tables
from labuncert.instruments import rules
from labuncert.instruments.models import Certificate, Instrument, Status
from labuncert.instruments.queries import certificate_queries
from labuncert.instruments.services import certificate_save, instrument_save
from labuncert.lab.history import recorded
from labuncert.lab.models import User
from labuncert.tables.headings import fold, is_numbering
from labuncert.text import Message, RefusalError, message

# A list is stored in one transaction, and SQLite makes everyone else's changes wait for it.
MAXIMUM_INSTRUMENTS = 2000
MAXIMUM_MEGABYTES = tables.MAX_FILE_SIZE // 10**6
SHEET = "sheet"
# What a column can be besides a field.
INTO_NOTES, LEFT_OUT = "other", "skip"

_INSTRUMENT_HEADINGS = {
    "number": "Instrument number|Instrument no|Instrument ID|Equipment number|Equipment no|"
    "Equipment ID|Asset number|Asset no|Asset ID|Inventory number|ID|Code|"
    "编号|仪器编号|设备编号|管理编号|资产编号|内部编号|器具编号",
    "name": "Instrument|Instrument name|Equipment|Equipment name|Description|"
    "名称|仪器名称|设备名称|仪器设备名称|器具名称|计量器具名称",
    "name_chinese": "Name in Chinese|Chinese name|中文名称",
    "maker": "Manufacturer|Make|Brand|制造商|制造厂|制造单位|生产厂家|生产厂商|厂家",
    "model": "Model number|Model no|型号|型号规格|规格型号|型号/规格|规格/型号",
    "serial_number": "Serial number|Serial no|Serial|S/N|SN|出厂编号|序列号",
    "location": "Room|位置|地点|存放地点|放置地点|使用地点|存放位置",
    "status": "State|状态|使用状态|设备状态",
    "notes": "Note|Remarks|Remark|Comments|备注",
}
_CERTIFICATE_HEADINGS = {
    "number": "Certificate number|Certificate no|Certificate|Cert no|证书编号|证书号|校准证书编号",
    "issuer": "Issued by|Calibrated by|Calibration laboratory|"
    "校准机构|校准单位|检定机构|检定单位|溯源机构|发证机构",
    "kind": "Kind of certificate|Certificate type|证书类型|溯源方式",
    "calibrated_on": "Calibrated on|Calibration date|Last calibration|Last calibrated|"
    "校准日期|检定日期|检定/校准日期|校准/检定日期",
    "valid_until": "Valid until|Calibration due|Due date|Next calibration|Expiry date|"
    "有效期至|有效日期|下次校准日期|下次检定日期|校准到期日",
}
_WORDS: dict[str, dict[str, str]] = {
    "status": {
        Status.IN_SERVICE: "In service|In use|Active|OK|在用|使用中|正常|合格|准用",
        Status.OUT_OF_SERVICE: "Out of service|Out of use|In repair|Inactive|停用|维修|维修中|封存",
        Status.RETIRED: "Retired|Scrapped|Disposed|报废|已报废",
    },
    "certificate_kind": {
        Certificate.Kind.CALIBRATION: "Calibration|Calibration certificate|校准|校准证书",
        Certificate.Kind.VERIFICATION: "Verification|Verification certificate|检定|检定证书",
    },
}
_PREFIX = "certificate_"
_ESSENTIALS = ("number", "calibrated_on", "valid_until")


def list_fields() -> list[tables.Field]:
    """Named first in the reader's language, as the register's own CSV is headed."""
    return [
        tables.Field(
            prefix + name,
            [str(capfirst(model.label_of(name))), *headings.split("|")],
            kind="date" if name in _ESSENTIALS[1:] else "text",
            required=model is Instrument and name in ("number", "name"),
        )
        for prefix, model, known in (
            ("", Instrument, _INSTRUMENT_HEADINGS),
            (_PREFIX, Certificate, _CERTIFICATE_HEADINGS),
        )
        for name, headings in known.items()
    ]


@dataclass(frozen=True)
class Listed:
    """One row. An instrument that the register has is left as it is."""

    line: int
    instrument: Instrument
    is_new: bool
    certificate: Certificate | None


@dataclass
class ListProposal:
    """What would be stored. Nothing is until `list_import`."""

    file_name: str
    table: tables.Preview[tables.Record]
    columns: dict[tables.Source, str]
    rows: list[Listed] = field(default_factory=list)
    problems: list[tables.Problem] = field(default_factory=list)

    @property
    def counts(self) -> Message:
        return message(
            "New instruments: %(instruments)s. New certificates: %(certificates)s.",
            instruments=sum(row.is_new for row in self.rows),
            certificates=sum(row.certificate is not None for row in self.rows),
        )

    @property
    def set_aside(self) -> list[tables.SetAside]:
        """Rows and sheets only, since `columns` says what becomes of each column."""
        headings = {(source.place, source.heading) for source in self.columns}
        return [
            each
            for each in self.table.set_aside
            if (each.address.rstrip("0123456789"), each.text) not in headings
        ]


def propose_list(*, file_name: str, content: bytes, answers: Mapping[str, str]) -> ListProposal:
    """`answers` may name the sheet, and by a column's letter, the key of what it holds."""
    sheets, fields = tables.read_file(content, file_name), list_fields()
    sheet = answers.get(SHEET) or None
    found = tables.read_records(sheets, fields, sheet=sheet)
    matching = {each.index: answers[each.place] for each in found.sources if each.place in answers}
    table = (
        tables.read_records(sheets, fields, sheet=sheet, matching=matching) if matching else found
    )
    if len(table.rows) > MAXIMUM_INSTRUMENTS:
        raise RefusalError(message("There may be up to %(limit)s rows.", limit=MAXIMUM_INSTRUMENTS))
    columns = {source: _use_of(source, answers) for source in table.sources}
    proposal = ListProposal(file_name, table, columns, problems=list(table.problems))
    reader = _Reader(columns, sheets[table.sheet])
    faulty = {problem.address for problem in table.problems}
    for record in table.rows:
        if (
            record.values["number"]
            and record.values["name"]
            and faulty.isdisjoint(record.addresses.values())
        ):
            try:
                proposal.rows.append(reader.read(record))
            except rules.FieldRefusalError as error:
                address = record.addresses.get(error.field) or record.addresses["number"]
                proposal.problems.append(tables.Problem(error.reason, address))
    return proposal


def list_import(*, user: User | None, proposal: ListProposal) -> None:
    """All of the list, or none of it."""
    if proposal.problems:
        raise tables.TableError(proposal.problems)
    with recorded(user, str(message("Imported from %(file)s", file=proposal.file_name))):
        for row in proposal.rows:
            if row.is_new:
                instrument_save(user=user, instrument=row.instrument, characteristics=[])
            if row.certificate:
                row.certificate.instrument = row.instrument
                certificate_save(user=user, certificate=row.certificate, entries=[])


def _use_of(source: tables.Source, answers: Mapping[str, str]) -> str:
    usual = LEFT_OUT if is_numbering(source.heading) else INTO_NOTES
    answer = answers.get(source.place, "")
    return source.key or (answer if answer in (INTO_NOTES, LEFT_OUT) else usual)


class _Reader:
    """Reads the rows in turn, and remembers what the register and the rows above hold."""

    def __init__(self, columns: dict[tables.Source, str], sheet: tables.Sheet) -> None:
        self._columns, self._sheet = columns, sheet
        self._instruments = {each.number.casefold(): each for each in Instrument.objects.all()}
        self._certificates = {
            (instrument.casefold(), number.casefold())
            for instrument, number in Certificate.objects.values_list(
                "instrument__number", "number"
            )
        }

    def read(self, record: tables.Record) -> Listed:
        values: dict[str, Any] = {key: value for key, value in record.values.items() if value}
        for key in values.keys() & _WORDS:
            values[key] = _meaning(key, values[key])
        certified = {
            key.removeprefix(_PREFIX): values.pop(key)
            for key in list(values)
            if key.startswith(_PREFIX)
        }
        is_certified = all(name in certified for name in _ESSENTIALS)
        values["notes"] = self._notes(record, with_certificate=not is_certified)
        listed = Instrument(**values)
        rules.check_lengths(listed)
        instrument = self._instruments.setdefault(listed.number.casefold(), listed)
        _check_same(listed, instrument)
        certificate = self._certificate(instrument, certified) if is_certified else None
        return Listed(record.line, instrument, instrument is listed, certificate)

    def _notes(self, record: tables.Record, *, with_certificate: bool) -> str:
        """What has no field of its own is kept, under its heading."""
        notes = [str(record.values["notes"] or "")]
        for source, use in self._columns.items():
            if use == INTO_NOTES or (with_certificate and use.startswith(_PREFIX)):
                value = record.values.get(use)
                cell = self._sheet.rows[record.line - 1][source.index]
                if text := value.isoformat() if isinstance(value, date) else cell.shown:
                    notes.append(f"{source.heading or source.place}: {text}")
        return "\n".join(filter(None, notes))

    def _certificate(self, instrument: Instrument, values: dict[str, Any]) -> Certificate | None:
        certificate = Certificate(instrument=instrument, **values)
        identity = (instrument.number.casefold(), certificate.number.casefold())
        if identity in self._certificates:
            return None
        self._certificates.add(identity)
        try:
            rules.check_certificate(certificate)
        except rules.FieldRefusalError as error:
            raise rules.FieldRefusalError(_PREFIX + error.field, error.reason) from error
        if queries := certificate_queries(certificate, []):
            raise rules.FieldRefusalError(_PREFIX + "calibrated_on", queries[0])
        return certificate


def _meaning(key: str, text: str) -> str:
    for meaning, words in _WORDS[key].items():
        if fold(text) in map(fold, words.split("|")):
            return meaning
    known = ", ".join(words.partition("|")[0] for words in _WORDS[key].values())
    raise rules.FieldRefusalError(
        key, message("“%(text)s” is not known here. Use one of: %(known)s.", text=text, known=known)
    )


def _check_same(listed: Instrument, known: Instrument) -> None:
    """A number that comes again must mean the same instrument, or a certificate would go astray."""
    names = ("serial_number",) if known.pk else ("serial_number", "name", "model", "status")
    for name in names:
        one, other = getattr(listed, name), getattr(known, name)
        if one and other and fold(one) != fold(other):
            raise rules.FieldRefusalError(
                "number",
                message(
                    "The number %(number)s already belongs to an instrument with “%(known)s”, "
                    "where this row has “%(listed)s”.",
                    number=listed.number,
                    known=other,
                    listed=one,
                ),
            )
