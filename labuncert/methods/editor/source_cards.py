"""The questions about a source of uncertainty."""

from collections.abc import Callable, Mapping

from labuncert import gum
from labuncert.instruments.terms import TERM_NAMES
from labuncert.methods.blanks import RESULT
from labuncert.methods.editor.answers import spoken_answer
from labuncert.methods.editor.cards import (
    Card,
    Choice,
    Field,
    Group,
    Part,
    Section,
    adder,
    by_id,
    named,
)
from labuncert.methods.editor.worksheet import NEW, Node, Worksheet, quantities_of, unit_of
from labuncert.presentation.languages import Words, words
from labuncert.presentation.names import DISTRIBUTION_NAMES
from labuncert.text import Message, message

HOW = (
    Choice(
        "instrument",
        message("From the instrument’s certificate"),
        message("Each run takes the figure from the register, for the instrument that it used."),
    ),
    Choice(
        "scatter",
        message("Scatter of the readings"),
        message("The standard deviation s of each run’s own readings, divided by √n."),
    ),
    Choice(
        "tolerance",
        message("A tolerance ±"),
        message("Limits that the error stays within, as for glassware or a room’s temperature."),
    ),
    Choice(
        "resolution",
        message("A display’s last digit, or rounding"),
        message("The error is anywhere within half a step: rectangular, step divided by 2√3."),
    ),
    Choice(
        "study",
        message("Scatter known from an earlier study"),
        message(
            "For runs of one or two readings. The study is entered once, on the method’s page."
        ),
    ),
    Choice(
        "certificate",
        message("A stated U and k"),
        message("From a paper such as a reference material’s certificate: normal, U divided by k."),
    ),
    Choice(
        "standard",
        message("A standard uncertainty already worked out"),
        message("It is used as it stands: normal, divisor 1."),
    ),
    Choice(
        "known",
        message("A known standard deviation s"),
        message("A repeatability printed in the standard, or found earlier, divided by √n."),
    ),
    Choice(
        "groups",
        message("Earlier readings, typed here"),
        message("One series or several, whose pooled s is divided by √n."),
    ),
)
_SHAPES = (
    Choice(
        "rectangular",
        message("Anywhere within the limits"),
        message("Rectangular, divided by √3. The usual choice when only the limits are known."),
    ),
    Choice(
        "triangular",
        message("More likely near the middle"),
        message("Triangular, divided by √6. Often used for volumetric glassware."),
    ),
    Choice(
        "arcsine",
        message("Mostly near the limits"),
        message("Arcsine, divided by √2. For something that cycles, such as a thermostat."),
    ),
    Choice(
        "trapezoidal",
        message("Even in the middle, falling off outside"),
        message("Trapezoidal, divided by √(6/(1 + β²))."),
    ),
)
_TERMS = {
    "calibration": message("U divided by k. For a verified instrument, its MPE divided by √3."),
    "mpe": message("The certificate’s, or else the maker’s: rectangular, divided by √3."),
    "resolution": message("The display’s step in the register: rectangular, divided by 2√3."),
    "repeatability": message("As stated for the instrument in the register."),
    "stability": message("As stated for the instrument in the register."),
    "drift": message("Rectangular, divided by √3. With only one certificate, the stability."),
    "uncorrected": message("The certificate’s correction, counted as a standard uncertainty."),
}
BRIEF_KEYS = ("role", "term", "study", "half_width", "kind", "step", "U", "u", "s")


def sources_group(sheet: Worksheet, item: Node, quantity: Node | None) -> Group:
    owner = quantity or item
    has_readings = quantity is None or quantity["given"] in ("entered", "listed")
    offered = [
        how
        for how in HOW
        if (how.value != "scatter" or has_readings) and (how.value != "study" or not sheet.is_quick)
    ]
    return Group(
        "sources" if quantity else "budget.result.sources",
        "",
        [_Source(sheet, item, quantity, source).card() for source in owner.children("sources")],
        [adder(owner, f"source:{how.value}", how.label, how.help) for how in offered],
        help="" if owner.children("sources") else message("With no source, it is taken as exact."),
        menu=message("Add a source of uncertainty"),
    )


def instrument_fields(sheet: Worksheet, node: Node, prefix: str) -> list[Field]:
    """What the instrument measures; and then which of the method's instruments it is."""
    known = {key: each.name_text for key, each in sheet.measured_parameters.items()}
    choices = [Choice(key, name) for key, name in known.items()]
    key, is_optional = node[f"{prefix}parameter"], prefix == "instrument."
    if key and key not in known:
        absent = message("The register has no such parameter. An equipment manager can add it.")
        choices.append(Choice(key, key, absent))
    if is_optional:
        choices.insert(0, Choice("", message("No instrument is recorded")))
    label = message("The instrument measures")
    fields = [
        Field(
            node, f"{prefix}parameter", label, "select", choices=choices, required=not is_optional
        )
    ]
    if key:
        roles = [*named(sheet.root.children("roles")), Choice(NEW, message("Another instrument…"))]
        label = message("Instrument")
        fields.append(Field(node, f"{prefix}role", label, "select", choices=roles, required=True))
    return fields


def basis_field(node: Node, unit: str) -> Field:
    """It has no default, since a slip here is out by orders of magnitude."""
    absolute = message("Absolute, in %(unit)s", unit=gum.display_unit(unit))
    choices = [
        Choice("absolute", absolute if unit else message("Absolute")),
        Choice("%", message("Relative, in %% of the value")),
        Choice("ppm", message("Relative, in ppm")),
    ]
    label = message("Absolute or relative")
    return Field(
        node, "basis", label, "radio", choices=choices, required=True, written=False, wide=True
    )


def relative_of(node: Node) -> str | None:
    return node["basis"] if node["basis"] in ("%", "ppm") else None


def when_fields(sheet: Worksheet, item: Node, node: Node, *, with_result: bool) -> list[Field]:
    parameters = [each for each in sheet.root.children("parameters") if each["kind"] != "text"]
    variables = {each.id: each for each in (*parameters, *sheet.conditions_of(item))}
    choices = [Choice("", message("Nothing: it always applies")), *by_id(variables.values(), "key")]
    if with_result:
        choices.insert(1, Choice(RESULT, message("The level of the result")))
    fields = [Field(node, "when.of", message("Depends on"), "select", choices=choices)]
    if not node["when.of"]:
        return fields
    variable = variables.get(node["when.of"])
    unit = variable["unit"] if variable else unit_of(item, None)
    options = options_of(variable) if variable else []
    if all(option["value"] for option in options):
        fields += [
            Field(node, "when.at_least", message("Applies from"), "number", unit=unit),
            Field(node, "when.below", message("Applies below"), "number", unit=unit),
        ]
    tests = {
        "equals": message("Applies when it is"),
        "differs_from": message("Applies unless it is"),
    }
    for test, label in tests.items():
        if options:
            listed = [Choice("", "—"), *option_choices(options)]
            fields.append(Field(node, f"when.{test}", label, "select", choices=listed))
        elif variable or node[f"when.{test}"]:
            fields.append(Field(node, f"when.{test}", label, "number", unit=unit))
    return fields


def options_of(variable: Node) -> list[Node]:
    return variable.children("options") if variable["kind"] in ("choice", "listed") else []


def option_choices(options: list[Node]) -> list[Choice]:
    return [Choice(each["key"], each.text("name") or each["value"]) for each in options]


def symbol_choices(quantities: list[Node]) -> list[Choice]:
    return [Choice(symbol, symbol) for each in quantities if (symbol := each["symbol"].strip())]


def _briefly(field: Field) -> str:
    """A distribution goes by the name that an assessor knows."""
    names = {str(shape): name for shape, name in DISTRIBUTION_NAMES.items()}
    return words(names.get(field.selected[0])) if field.key == "kind" else spoken_answer(field)


class _Source:
    def __init__(self, sheet: Worksheet, item: Node, quantity: Node | None, node: Node) -> None:
        self.sheet, self.item, self.quantity, self.node = sheet, item, quantity, node
        self.unit = node["unit"].strip() or unit_of(item, quantity)
        self.rare: list[Part] = []

    def card(self) -> Card:
        node = self.node
        how = next((each for each in HOW if each.value == node["how"]), HOW[0])
        questions: Mapping[str, tuple[str, Callable[[], list[Field]]]] = {
            "instrument": ("instrument", self._instrument),
            "scatter": ("repeatability", self._scatter),
            "tolerance": ("rectangular", self._tolerance),
            "resolution": ("resolution", lambda: self._size("step", message("Step"))),
            "study": ("repeatability", self._study),
            "certificate": ("certificate", self._certificate),
            "standard": ("standard", lambda: self._size("u", message("Standard uncertainty u"))),
            "known": ("repeatability", self._known),
            "groups": ("repeatability", self._groups),
        }
        kind, ask = questions[how.value]
        asked = ask()
        name = Field(node, "name", message("Name in the budget"), "wording")
        details = [_briefly(each) for each in asked if each.key in BRIEF_KEYS]
        rare = [*self.rare, *self._common()]
        is_sized = any(each.key == "basis" for each in asked)
        title = node.text("name")
        return Card(
            node,
            title or how.label,
            [*asked, name, Section(message("More about this source"), rare)],
            brief=" · ".join(filter(None, [words(how.label) if title else "", *details])) or " ",
            note=how.help,
            stated={"kind": kind, "relative": relative_of(node) if is_sized else None},
            movable=True,
        )

    def _size(self, key: str, label: Message) -> list[Field]:
        node = self.node
        unit = relative_of(node) or self.unit
        if not relative_of(node):
            self.rare.append(self._own_unit())
        size = Field(node, key, label, "amount", unit=unit, difference=True, required=True)
        return [basis_field(node, self.unit), size]

    def _own_unit(self) -> Field:
        label = message("Unit of this source")
        return Field(self.node, "unit", label, placeholder=unit_of(self.item, self.quantity))

    def _instrument(self) -> list[Field]:
        terms = [Choice(term, TERM_NAMES[term], meaning) for term, meaning in _TERMS.items()]
        label = message("Figure to take")
        fields = instrument_fields(self.sheet, self.node, "")
        fields.append(Field(self.node, "term", label, "select", choices=terms, required=True))
        choices = symbol_choices(quantities_of(self.item))
        at = Field(self.node, "at", message("At the readings of"), "select", choices=choices)
        if self.quantity is None:
            at.required = True
            return [*fields, at]
        at.choices = [Choice("", message("This quantity")), *choices]
        self.rare.append(at)
        return fields

    def _tolerance(self) -> list[Field]:
        node, label = self.node, message("Where the error lies")
        fields = self._size("half_width", message("Half-width ±"))
        fields.append(Field(node, "kind", label, "select", choices=_SHAPES, default="rectangular"))
        if node["kind"] == "trapezoidal":
            meaning = message("The top’s width as a part of the base, from 0 to 1.")
            fields.append(Field(node, "beta", "β", "number", help=meaning, required=True))
        return fields

    def _certificate(self) -> list[Field]:
        node, label = self.node, message("Coverage probability, where no k is stated")
        size = self._size("U", message("Expanded uncertainty U"))
        self.rare.append(Field(node, "p", label, "percentage", unit="%"))
        k = Field(node, "k", message("Coverage factor k"), "number", required=not node["p"].strip())
        return [*size, k]

    def _scatter(self) -> list[Field]:
        choices = [
            Choice("bessel", message("Bessel formula")),
            Choice("range", message("Range method, for up to 9 readings")),
        ]
        label = message("How s is found")
        self.rare.append(Field(self.node, "by", label, "select", choices=choices, default="bessel"))
        return [self._averaged()]

    def _study(self) -> list[Field]:
        studies = named(self.sheet.root.children("studies"))
        choices = [*studies, Choice(NEW, message("Another study…"))]
        label = message("Repeatability study")
        study = Field(self.node, "study", label, "select", choices=choices, required=True)
        return [study, self._averaged()]

    def _known(self) -> list[Field]:
        return [*self._size("s", message("Standard deviation s")), self._averaged()]

    def _groups(self) -> list[Field]:
        self.rare.append(self._own_unit())
        label = message("Readings, one line for each series")
        groups = Field(self.node, "groups", label, "series", unit=self.unit, required=True)
        return [groups, self._averaged()]

    def _averaged(self) -> Field:
        return Field(
            self.node,
            "averaged",
            message("n, the readings averaged in a result"),
            "number",
            placeholder=message("As many as are entered"),
        )

    def _common(self) -> list[Field]:
        node = self.node
        fields = [
            Field(node, "dof", message("Degrees of freedom"), "number", help=_DOF),
            Field(
                node, "reliability", message("Or reliability"), "percentage", unit="%", help=_RELIED
            ),
            Field(node, "shared", message("Same error as others labelled"), help=_SHARED),
            Field(node, "larger_of", message("Only the largest of those labelled"), help=_LARGER),
            Field(node, "note", message("Note"), "wording"),
        ]
        origins = [Field(node, "origin.certificate", message("Certificate"))]
        origins += [
            Field(node, f"origin.{key}", label, "wording") for key, label in _ORIGIN.items()
        ]
        if any(key.startswith("origin.") for key in node.values):
            fields += origins
        if not self.sheet.is_quick:
            fields += when_fields(self.sheet, self.item, node, with_result=True)
        return fields


_DOF = message("How well this figure is itself known. Usually left empty.")
_RELIED = message("A figure known to within 10 %% is 90 %% reliable: 50 degrees of freedom.")
_SHARED = message(
    "Type one label, such as “balance”, on every source that is the same error. "
    "It then cancels in a difference."
)
_LARGER = message(
    "Type one label on sources of this quantity that overlap, such as repeatability and resolution."
)
_ORIGIN: Mapping[str, Words] = {
    "instrument": message("Instrument"),
    "term": message("Figure to take"),
    "detail": message("Details"),
}
