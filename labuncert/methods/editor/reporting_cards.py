"""The questions about how a result is reported and judged."""

from labuncert.methods.editor.cards import (
    Card,
    Choice,
    Field,
    Group,
    Part,
    Section,
    adder,
    name_field,
)
from labuncert.methods.editor.source_cards import basis_field, relative_of, symbol_choices
from labuncert.methods.editor.worksheet import (
    Node,
    Worksheet,
    quantities_of,
    quantity_called,
    unit_of,
)
from labuncert.presentation.names import RULE_EXPLANATIONS, RULE_NAMES
from labuncert.text import message

LIMIT_FORMULAS = message("A number, or a formula of the run’s settings such as =nominal + 1.")
_COVERAGES = (
    Choice("k", message("A fixed factor k"), message("U = k·u. With k = 2, about 95 %%.")),
    Choice(
        "p",
        message("A probability p"),
        message("k follows from the degrees of freedom. Better where readings are few."),
    ),
)
_DIGITS = (Choice("2", "2"), Choice("1", "1"))
_MODES = (Choice("half-even", message("To the nearest")), Choice("up", message("Always up")))
_TREATMENTS = (
    Choice("left-out", message("Left out")),
    Choice("in-repeatability", message("Included in the repeatability")),
)


def reporting_sections(sheet: Worksheet, item: Node) -> list[Part]:
    considered = Group(
        "budget.considered",
        "",
        [*map(_considered_card, item.children("considered"))],
        [adder(item, "considered", message("Add a source that was considered"))],
        help=message("An assessor asks what else was thought of, and why it has no row."),
    )
    return [
        Section(message("Limits and decision rule"), _limits(sheet, item)),
        Section(message("Coverage and rounding"), [*_coverage(item), *_rounding(item)]),
        Section(message("Sources considered and left out"), [considered]),
        Section(
            message("Smallest U (CMC) and Monte Carlo"), [_capabilities(item), *_simulation(item)]
        ),
    ]


def limit_fields(node: Node, prefix: str, unit: str, *, difference: bool | None) -> list[Field]:
    ends = {"lower": message("Lower limit"), "upper": message("Upper limit")}
    return [
        Field(node, f"{prefix}{end}", label, "amount", unit=unit, difference=difference)
        for end, label in ends.items()
    ]


def _limits(sheet: Worksheet, item: Node) -> list[Field]:
    key = "budget.result.difference"
    difference = item.holds(key) if item[key] else None
    fields = limit_fields(item, "budget.limits.", unit_of(item, None), difference=difference)
    fields[0].help = "" if sheet.is_quick else LIMIT_FORMULAS
    if any(field.is_answered for field in fields):
        rules = [Choice(rule, name, RULE_EXPLANATIONS[rule]) for rule, name in RULE_NAMES.items()]
        key, label = "budget.limits.rule", message("Decision rule")
        fields.append(Field(item, key, label, "select", choices=rules, default="simple", wide=True))
    return fields


def _coverage(item: Node) -> list[Field]:
    label = message("Coverage")
    way = Field(item, "coverage", label, "select", choices=_COVERAGES, default="k", written=False)
    if item["coverage"] == "p":
        label = message("Coverage probability p")
        return [way, Field(item, "budget.coverage.p", label, "percentage", unit="%", required=True)]
    label = message("Coverage factor k")
    return [way, Field(item, "budget.coverage.k", label, "number", default="2")]


def _rounding(item: Node) -> list[Field]:
    prefix = "budget.rounding."
    digits, mode = message("Significant digits of U"), message("U is rounded")
    return [
        Field(item, f"{prefix}digits", digits, "select", choices=_DIGITS, default="2"),
        Field(item, f"{prefix}mode", mode, "select", choices=_MODES, default="half-even"),
        Field(
            item,
            f"{prefix}interval",
            message("The standard rounds the result to"),
            "number",
            unit=unit_of(item, None),
            difference=True,
        ),
        Field(item, f"{prefix}significant", message("Or to significant digits"), "number"),
    ]


def _considered_card(node: Node) -> Card:
    label = message("Treatment")
    parts = [
        name_field(node),
        Field(node, "treatment", label, "select", choices=_TREATMENTS, required=True),
        Field(node, "reason", message("Reason"), "wording", wide=True),
    ]
    return Card(node, node.text("name") or message("Also considered"), parts)


def _capabilities(item: Node) -> Group:
    unit, cards = unit_of(item, None), []
    levels = [Choice("", message("The result")), *symbol_choices(quantities_of(item))]
    advice = message("For an error of indication, choose the reading or the nominal value.")
    for node in item.children("cmc"):
        size_unit, label = relative_of(node) or unit, message("Smallest U")
        level_unit = unit_of(item, quantity_called(item, node["of"]))
        parts = [
            Field(node, "of", message("By the level of"), "select", choices=levels, help=advice),
            basis_field(node, unit),
            Field(node, "U", label, "number", unit=size_unit, difference=True, required=True),
            Field(
                node,
                "lower",
                message("For levels from"),
                "number",
                unit=level_unit,
                difference=None,
            ),
            Field(
                node,
                "upper",
                message("For levels up to"),
                "number",
                unit=level_unit,
                difference=None,
            ),
        ]
        cards.append(Card(node, "CMC", parts, stated={"relative": relative_of(node)}))
    meaning = message("An accredited laboratory reports no U below the one in its scope.")
    return Group("budget.cmc", "", cards, [adder(item, "cmc", message("Add a CMC"))], help=meaning)


def _simulation(item: Node) -> list[Field]:
    prefix = "budget.monte_carlo."
    return [
        Field(
            item,
            f"{prefix}reported",
            message("Report the Monte Carlo result"),
            "flag",
            help=message("For a formula that is far from linear. Any run can check itself anyway."),
            wide=True,
        ),
        Field(
            item,
            f"{prefix}trials",
            message("Trials"),
            "text" if item[f"{prefix}trials"].strip() == "adaptive" else "number",
            default="1000000",
            help=message("A number, or the word adaptive."),
        ),
        Field(item, f"{prefix}seed", message("Seed"), "number", default="1"),
    ]
