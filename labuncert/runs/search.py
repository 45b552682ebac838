"""Finding runs by the start of any word, or by any part of Chinese text.

Each run's terms are kept in an index, because scanning the text would slow down with every run.
"""

import re
import unicodedata
from collections.abc import Iterator

from django.db import connection
from django.db.models import Exists, OuterRef, Q, QuerySet

from labuncert.runs.models import Run, SearchTerm

TERM_LENGTH = 24
CHINESE_LENGTH = 6
MAX_WORDS = 8
# With more matches than this, walking the newest runs meets a page of them sooner than sorting.
COMMON = 500

_CHINESE = "\u3400-\u9fff"
_WORD = re.compile(rf"(?P<chinese>[{_CHINESE}]+)|[0-9]+|[^\W0-9_{_CHINESE}]+")


def terms_of(run: Run) -> set[str]:
    name = run.definition.name
    texts = [
        str(run.pk),
        run.report_number,
        run.sample,
        run.sample_number,
        run.customer,
        run.model,
        run.serial_number,
        *([name] if isinstance(name, str) else name.values()),
    ]
    terms = set()
    for word in _words(" ".join(texts)):
        if word["chinese"]:
            terms |= {word[0][start : start + CHINESE_LENGTH] for start in range(len(word[0]))}
        else:
            terms |= {word[0][:TERM_LENGTH], word[0].lstrip("0")[:TERM_LENGTH]}
    return terms - {""}


def search_index(run: Run) -> None:
    wanted, stored = terms_of(run), set(run.terms.values_list("term", flat=True))
    if stored - wanted:
        run.terms.filter(term__in=stored - wanted).delete()
    SearchTerm.objects.bulk_create(SearchTerm(run=run, term=term) for term in wanted - stored)


def matching(runs: QuerySet[Run], query: str) -> QuerySet[Run]:
    """The runs that have every word of the query."""
    words = [
        word[0][: CHINESE_LENGTH if word["chinese"] else TERM_LENGTH] for word in _words(query)
    ]
    if not words:
        return runs.none()
    for word in words[:MAX_WORDS]:
        terms = SearchTerm.objects.filter(_starting_with(word))
        found = list(terms.values_list("run", flat=True)[: COMMON + 1])
        if len(found) <= COMMON:
            runs = runs.filter(pk__in=found)
        else:
            runs = runs.filter(Exists(terms.filter(run=OuterRef("pk"))))
    return runs


def _words(text: str) -> Iterator[re.Match[str]]:
    return _WORD.finditer(unicodedata.normalize("NFKC", text).casefold())


def _starting_with(word: str) -> Q:
    # Each database uses its index for only one of these.
    if connection.vendor == "sqlite":
        return Q(term__gte=word, term__lt=word + chr(0x10FFFF))
    return Q(term__startswith=word)
