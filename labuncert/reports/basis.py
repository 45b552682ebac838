"""What a reviewer vouches for: the entries, the certificates and the budgets at that moment."""

import hashlib
import json
from collections.abc import Iterator
from typing import Any

from django.forms.models import model_to_dict

from labuncert.instruments.models import Certificate
from labuncert.methods.resolving.findings import Findings
from labuncert.presentation.statement import result_text
from labuncert.runs.content import Content
from labuncert.text import Message, message

Basis = dict[str, Any]


def basis_of(content: Content, findings: Findings) -> Basis:
    return {
        "entries": content.fields,
        "certificates": {
            str(each.pk): {"number": each.number, "digest": digest(_stated(each))}
            for each in findings.certificates
        },
        "results": {
            each.key: {
                "title": each.title,
                "statement": result_text(each.evaluation),
                "digest": digest(each.budget_file),
            }
            for each in findings.measured
            if each.evaluation
        },
    }


def digest(value: object) -> str:
    text = value if isinstance(value, str) else json.dumps(value, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()


def changes_between(then: Basis, now: Basis) -> list[Message]:
    changes = list(_certificate_changes(then["certificates"], now["certificates"]))
    if then["entries"] != now["entries"]:
        changes.append(message("The readings or details were changed."))
    for key in {**then["results"], **now["results"]}:
        old, new = then["results"].get(key, {}), now["results"].get(key, {})
        title = (new or old)["title"]
        if old.get("statement") != new.get("statement"):
            statements = {"old": old.get("statement", "—"), "new": new.get("statement", "—")}
            changes.append(
                message("%(item)s was %(old)s and is now %(new)s.", item=title, **statements)
            )
        elif old["digest"] != new["digest"]:
            changes.append(message("The budget of “%(item)s” has changed.", item=title))
    return changes


def changed_certificates(then: Basis) -> list[Certificate]:
    """Those that were corrected or withdrawn since."""
    found = Certificate.objects.filter(pk__in=then["certificates"]).prefetch_related("entries")
    return [
        each
        for each in found
        if each.withdrawn or digest(_stated(each)) != then["certificates"][str(each.pk)]["digest"]
    ]


def _certificate_changes(then: Basis, now: Basis) -> Iterator[Message]:
    for key, certificate in {**then, **now}.items():
        number = certificate["number"]
        if key not in now:
            yield message("Certificate %(number)s no longer applies.", number=number)
        elif key not in then:
            yield message("Certificate %(number)s now applies.", number=number)
        elif then[key] != now[key]:
            yield message("Certificate %(number)s was corrected.", number=number)


def _stated(certificate: Certificate) -> list[object]:
    """Without its notes and scan, on which no figure rests."""
    head = model_to_dict(certificate, ["number", "issuer", "kind", "calibrated_on", "valid_until"])
    entries = (model_to_dict(each, exclude=["id"]) for each in certificate.entries.all())
    return [head, *({name: value for name, value in each.items() if value} for each in entries)]
