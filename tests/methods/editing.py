"""Driving the editor as its script does, by the labels that a method owner sees."""

import json
from datetime import date

from labuncert.methods.editor.actions import act, blank_worksheet, type_into
from labuncert.methods.editor.cards import flattened
from labuncert.methods.editor.compiling import compile_method
from labuncert.methods.editor.page import page_of

TODAY = date(2026, 6, 15)


class Editor:
    def __init__(self, sheet=None):
        self.sheet, self.tab = sheet or blank_worksheet(), ""
        type_into(self.sheet, {})

    @property
    def page(self):
        return page_of(self.sheet, self.tab, TODAY, {})

    @property
    def compiled(self):
        return compile_method(self.sheet)

    @property
    def budget(self):
        assert not self.compiled.problems
        return self.compiled.document["items"][0]["budget"]

    def card(self, *trail):
        """By the symbols or titles of the cards that lead to it. Of equals, the last."""
        parts = self.page.tab.parts
        for title in trail:
            cards = [card for part in flattened(parts) for card in getattr(part, "cards", ())]
            *_, card = (each for each in cards if title in (each.symbol, _english(each.title)))
            parts = card.parts
        return card

    def parts(self, *trail):
        page = self.page
        if trail == ("Try it",):
            return page.trial.fields
        return list(flattened(self.card(*trail).parts if trail else [page.title, *page.tab.parts]))

    def field(self, *trail):
        *cards, label = trail
        return next(p for p in self.parts(*cards) if _english(getattr(p, "label", "")) == label)

    def type(self, *trail, language="en"):
        """The last two are the field's label and the answer. A choice is given by its start."""
        field, text = self.field(*trail[:-1]), trail[-1]
        if field.choices:
            text = "\n".join(
                next(each.value for each in field.choices if _english(each.label).startswith(line))
                for line in text.splitlines()
            )
        name = f"{field.name}.{language}" if field.is_wording else field.name
        type_into(self.sheet, {name: text})

    def press(self, *trail):
        *cards, label = trail
        owners = [*self.parts(*cards), *([self.card(*cards)] if cards else [])]
        buttons = [*(b for p in owners for b in getattr(p, "buttons", ())), *self.page.adders]
        added = act(self.sheet, next(b.action for b in buttons if str(b.label) == label))
        if added in self.sheet.items:
            self.tab = added.id

    def problem_at(self, *trail):
        return str(self.page.problems[self.field(*trail).name].text)


def _english(text):
    return text.get("en", "") if isinstance(text, dict) else str(text)


def density_editor():
    """ρ = m/V of 10 g in 4 mL, with ±0.3 g and no other source."""
    editor = Editor()
    editor.type("Name of the method", "Density")
    editor.type("Formula", "rho = m / V")
    editor.type("m", "Unit", "g")
    editor.type("V", "Unit", "mL")
    editor.type("V", "Value", "A fixed value")
    editor.type("V", "Fixed value", "4")
    editor.type("Unit of the result", "g/mL")
    editor.press("m", "A tolerance ±")
    editor.type("m", "A tolerance ±", "Absolute or relative", "Absolute")
    editor.type("m", "A tolerance ±", "Half-width ±", "0.3")
    editor.type("Try it", "m", "10")
    return editor


class Tab:
    """The editor or the quick budget, open in one tab of a client."""

    def __init__(self, client, address):
        self.client, self.address = client, address
        self.context = client.get(address).context

    @property
    def sheet(self):
        return self.context["page"].sheet

    def send(self, edits=None, action="", *, is_answered=True):
        data = {"worksheet": self.sheet.write(), "edits": json.dumps(edits or {}), "action": action}
        response = self.client.post(self.address, data | {"stamp": self.context.get("stamp", "")})
        assert response.status_code == 200
        if is_answered:
            self.context = response.context
        return response.text

    def type(self, key, text, **options):
        return self.send({f"{self.sheet.root.id}.{key}": text}, **options)
