"""The questions about a result and the quantities in its formula."""

from labuncert.methods.editor.cards import (
    Button,
    Card,
    Choice,
    Field,
    Group,
    Part,
    Section,
    adder,
    difference_field,
    is_temperature,
    name_field,
    unit_fields,
)
from labuncert.methods.editor.reporting_cards import reporting_sections
from labuncert.methods.editor.setting_cards import equipment_group, table_parts
from labuncert.methods.editor.source_cards import instrument_fields, sources_group, symbol_choices
from labuncert.methods.editor.worksheet import YES, Node, Worksheet, quantities_of
from labuncert.presentation.languages import Words
from labuncert.text import message

_GIVEN = (
    Choice("entered", message("Entered in each run")),
    Choice("fixed", message("A fixed value")),
    Choice("asked", message("Asked once for each run")),
    Choice(
        "correction",
        message("A certificate’s correction"),
        message("Add it to the reading in the formula. Put the certificate’s U on the reading."),
    ),
    Choice("setting", message("Worked out from the run’s settings")),
    Choice("listed", message("The mean of fixed readings")),
)
_GIVEN_ONCE = (Choice("entered", message("Readings")), _GIVEN[1], _GIVEN[3])
_COMBINED = (
    Choice("false", message("Average each quantity’s readings, then calculate the result")),
    Choice(
        YES,
        message("Calculate a result for each row (specimen), then average the results"),
        message("Add “Scatter of the readings” under “Sources on the result itself”."),
        written=True,
    ),
)


def measurand_parts(sheet: Worksheet, item: Node, name: Field) -> list[Part]:
    formula = Field(
        item,
        "budget.model",
        message("Formula"),
        "equations",
        required=True,
        placeholder="rho = m / (l * w)",
        help=message(
            "Use + - * / ^, brackets and functions such as sqrt(x) or ln(x). Leave out factors "
            "that only convert units: the units do that. Steps can go on the lines above."
        ),
    )
    unit, *difference = unit_fields(item, "budget.result.")
    unit.label, unit.placeholder = message("Unit of the result"), message("As the formula gives")
    if not unit.typed and any(is_temperature(each["unit"]) for each in quantities_of(item)):
        difference = [difference_field(item, "budget.result.")]
    parts: list[Part] = [formula, *([] if sheet.is_quick else [name]), unit, *difference]
    if not item.children("quantities") and not formula.is_answered:
        return parts
    quantities = [_quantity_card(sheet, item, each) for each in item.children("quantities")]
    table = Section("", table_parts(sheet, item), folded=False)
    on_result = sources_group(sheet, item, None)
    on_result.title = message("Sources on the result itself")
    on_result.help = message("Such as the scatter between specimens, or the result’s rounding.")
    return [
        *parts,
        Group("budget.quantities", message("Quantities"), quantities),
        *_combining(item),
        on_result,
        equipment_group(sheet, item),
        Section(message("The table: rows, columns and repeats"), [table], hidden=sheet.is_quick),
        *reporting_sections(sheet, item),
        Section(message("Correlations and other rare things"), _rare(sheet, item)),
    ]


def readings_field(node: Node, label: Words) -> Field:
    """The trial readings of a quantity or a column."""
    return Field(
        node,
        "trial",
        label,
        "numbers",
        unit=node["unit"].strip(),
        difference=node.holds("difference"),
        written=False,
    )


def _combining(item: Node) -> list[Part]:
    has_readings = any(each["given"] in ("entered", "listed") for each in quantities_of(item))
    if not has_readings:
        return []
    label = message("With several readings")
    return [
        Field(item, "budget.paired", label, "radio", choices=_COMBINED, default="false", wide=True)
    ]


def _quantity_card(sheet: Worksheet, item: Node, node: Node) -> Card:
    symbol = node["symbol"].strip()
    if node.holds("parked"):
        return _parked_card(item, node)
    given = node["given"]
    choices = _GIVEN_ONCE if sheet.is_quick and given != "listed" else _GIVEN
    parts: list[Part] = [name_field(node, required=given == "asked", written=given != "entered")]
    if node.holds("kept"):
        parts.insert(0, Field(node, "symbol", message("Symbol"), required=True, written=False))
    if given != "correction":
        parts += unit_fields(node, written=given != "entered")
    parts.append(Field(node, "given", message("Value"), "select", choices=choices, written=False))
    asked, stated = _value_parts(sheet, item, node)
    if node.holds("kept"):
        meaning = message("It is not in the formula, and 1 %% more of it gives 1 %% more result.")
        label = message("The result is proportional to it")
        asked.append(Field(node, "proportional", label, "flag", help=meaning, wide=True))
    return Card(
        node,
        "" if symbol else message("An influence"),
        [*parts, *asked, sources_group(sheet, item, node)],
        symbol=symbol,
        stated=stated,
        identity=symbol,
        removable=node.holds("kept"),
        movable=True,
    )


def _value_parts(sheet: Worksheet, item: Node, node: Node) -> tuple[list[Field], dict[str, object]]:
    unit, difference = node["unit"].strip(), node.holds("difference")
    match node["given"]:
        case "entered":
            fields = []
            if sheet.is_quick:
                fields.append(readings_field(node, message("Readings")))
                fields[0].wide = True
                fields[0].help = message("Separated by spaces, or pasted from a spreadsheet.")
            if node.text("own_name"):
                label = message("Name in the budget")
                fields.append(Field(node, "own_name", label, "wording", written=False))
            return fields, {"name": node.text("own_name")}
        case "asked":
            holder = next((each for each in sheet.variables if each.id == node["holder"]), node)
            label = message("Usual value, filled in beforehand")
            return [Field(node, "default", label, unit=unit, written=False)], {
                "value": f"={holder['key'].strip()}"
            }
        case "correction":
            read = [each for each in quantities_of(item) if each["given"] != "correction"]
            label, choices = message("Corrects the readings of"), symbol_choices(read)
            of = Field(node, "correction.of", label, "select", choices=choices, required=True)
            return [of, *instrument_fields(sheet, node, "correction.")], {}
        case "listed":
            field = Field(node, "readings", message("Readings"), "numbers")
        case "setting":
            symbols = [each["key"] for each in sheet.variables if each["kind"] != "text"]
            field = Field(node, "value", message("Formula"), "amount", placeholder="=")
            field.help = message(
                "Begin with =. The symbols under “Settings” are: %(symbols)s",
                symbols=", ".join(symbols) or "—",
            )
        case _:
            field = Field(node, "value", message("Fixed value"), "amount")
    field.unit, field.difference, field.required = unit, difference, True
    return [field], {}


def _parked_card(item: Node, node: Node) -> Card:
    return Card(
        node,
        node.text("name"),
        [],
        symbol=node["symbol"],
        note=message("No longer in the formula, so it is left out of the method."),
        shape="unwritten",
        buttons=[
            Button(
                f"reuse:{node.id}:{each.id}",
                message("Use it for %(symbol)s", symbol=each["symbol"]),
            )
            for each in quantities_of(item)
            if is_blank(each)
        ],
    )


def is_blank(quantity: Node) -> bool:
    """Whether nothing has been said about a quantity since the formula brought it."""
    typed = (
        quantity.text("name"),
        quantity["unit"],
        quantity["trial"],
        quantity.children("sources"),
    )
    return quantity["given"] == "entered" and not (any(typed) or quantity.holds("kept"))


def _rare(sheet: Worksheet, item: Node) -> list[Part]:
    symbols = symbol_choices(quantities_of(item))
    correlations = [
        Card(
            node,
            message("Correlation"),
            [
                Field(node, "0", message("Quantity"), "select", choices=symbols, required=True),
                Field(
                    node, "1", message("Other quantity"), "select", choices=symbols, required=True
                ),
                Field(node, "2", message("Coefficient r, from −1 to 1"), "number", required=True),
            ],
            shape="row",
        )
        for node in item.children("correlations")
    ]
    units = [
        Choice("convert", message("Checked and converted")),
        Choice("labels", message("Labels only, for an empirical formula")),
    ]
    parts: list[Part] = [
        Group(
            "budget.correlations",
            "",
            correlations,
            [
                adder(item, "correlations", message("Add a correlation")),
                adder(item, "influence", message("Add an influence that is not in the formula")),
            ],
        ),
        Field(item, "budget.units", message("Units"), "select", choices=units, default="convert"),
        Field(item, "budget.result.name", message("Name in the budget"), "wording"),
    ]
    if sheet.is_quick:
        return parts
    meaning = message("Lets a run show what a larger specimen would do to U.")
    label = message("Quantities that grow with the specimen")
    parts.append(
        Field(item, "specimen.scaled", label, "several", choices=symbols, help=meaning, wide=True)
    )
    if item["specimen.scaled"]:
        label, choices = message("They include the empty vessel"), [Choice("", "—"), *symbols]
        parts.append(Field(item, "specimen.base", label, "select", choices=choices))
    return parts
