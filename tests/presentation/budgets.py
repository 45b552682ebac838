"""Budgets for the tests of presentation."""

import re
from html import unescape

from django.template import Context, Template
from django.utils.html import strip_tags

from labuncert import gum
from labuncert.gum.examples import load_examples

EXAMPLES = {example.name: example for example in load_examples()}
HOSTILE = '<img src="image:logo"><b>&"'


def document(name, **changes):
    return gum.budget_as_mapping(EXAMPLES[name].budget) | changes


def example(name, **changes):
    return gum.evaluate(gum.parse_budget(document(name, **changes)))


def direct(*sources, quantity=None, **keys):
    """The evaluation of y = x, where x is 10 mm unless `quantity` says otherwise."""
    x = {"unit": "mm", "sources": list(sources), **(quantity or {"value": "10"})}
    return gum.evaluate(gum.parse_budget({"model": ["y = x"], "quantities": {"x": x}, **keys}))


def hostile_document(text=HOSTILE):
    """A budget with the same text wherever a user can write one."""
    origin = dict.fromkeys(["instrument", "certificate", "term", "detail"], text)
    source = {"kind": "standard", "u": "1", "name": text, "note": text, "shared": text}
    quantity = {"value": "1", "name": text, "unit": text, "sources": [source | {"origin": origin}]}
    return {
        "title": text,
        "model": ["y = a + b"],
        "units": "labels",
        "result": {"name": text, "unit": text},
        "quantities": {"a": quantity, "b": quantity, text: quantity | {"proportional": True}},
        "limits": {"upper": "3", "rule": "guarded"},
        "considered": [{"name": text, "treatment": "left-out", "reason": text}],
    }


def render(source, **context):
    return Template("{% load budget %}" + source).render(Context(context))


def shown(source, **context):
    """What a reader sees of a template."""
    html = re.sub("<(t|div)", r" <\1", render(source, **context))
    return " ".join(unescape(strip_tags(html)).split())
