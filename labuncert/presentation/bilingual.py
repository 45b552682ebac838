"""One bilingual document from the same template rendered in two languages.

What reads the same in both, such as a figure, is printed once. Where the words differ, the second
language follows the first within the same cell or paragraph.
"""

from xml.etree.ElementTree import Element

_INLINE = frozenset(
    ("a", "abbr", "b", "br", "code", "em", "i", "small", "span", "strong", "sub", "sup", "time")
)
# A chart lays out both languages itself.
_CHART = "{http://www.w3.org/2000/svg}svg"


def merge(first: Element, second: Element, language: str) -> None:
    """Add to `first` what `second`, which is in the given language, says differently."""
    if first.tag == _CHART:
        return
    if _outline(first) != _outline(second) and _has_blocks(first):
        _wrap_loose_text(first)
        _wrap_loose_text(second)
    if _outline(first) == _outline(second):
        for one, other in zip(first, second, strict=True):
            merge(one, other, language)
        return
    tag = "div" if _has_blocks(second) else "span"
    addition = Element(tag, {"class": "second-language", "lang": language})
    addition.text = second.text
    addition.extend(second)
    if len(first):
        first[-1].tail = f"{first[-1].tail or ''} "
    else:
        first.text = f"{first.text or ''} "
    first.append(addition)


def _outline(element: Element) -> tuple[list[str], list[list[str]]]:
    """An element's children's tags, and the words between them."""
    texts = [element.text, *(child.tail for child in element)]
    return [child.tag for child in element], [(text or "").split() for text in texts]


def _has_blocks(element: Element) -> bool:
    return any(child.tag not in _INLINE for child in element)


def _wrap_loose_text(element: Element) -> None:
    """Make a block of each run of text between blocks, so that it can be merged by itself."""
    children, run = [], Element("div")
    run.text, element.text = element.text, None
    for child in list(element):
        if child.tag in _INLINE:
            run.append(child)
        else:
            children += [run, child]
            run = Element("div")
            run.text, child.tail = child.tail, None
    children.append(run)
    element[:] = [c for c in children if c.tag != "div" or c.attrib or len(c) or _has_words(c)]


def _has_words(element: Element) -> bool:
    return bool((element.text or "").strip())
