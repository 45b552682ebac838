"""Which column a heading names, and in what unit."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import permutations

from labuncert.gum import BudgetError, parse_unit
from labuncert.tables.characters import tidy
from labuncert.tables.preview import Field

_MAX_LENGTH = 200
_MAX_SPLITS = 8
_NUMBERING = re.compile(
    r"(?:(?:serial|seq|row|item|specimen|reading|test|trial|run|measurement)?"
    r"(?:no|nr|number|#|№)|s/n|n|i|n°|index|seq|specimen|trial|repeat|replicate|"
    r"(?:试样|测量|试验|测试|测定|重复)?(?:序号|编号|次数|次序)(?:no|n|i)?|试样号?)"
)
_READING = re.compile(
    "(?:measured|observed)?(?:value|reading|result|measurement)s?|data|"
    "读数值?|示值|数值|数据|(?:测量|测得|测定|实测|测试|试验|观测)(?:值|结果|数据)|结果"
)
_REPEAT = re.compile(
    r"(?P<stem>.*?)(?:第|#|no)?(?P<count>[1-9][0-9]{0,2}|[一二三四五六七八九十])[次#]?"
)
_SUMMARY = re.compile(
    r"(?:arithmetic|sample|experimental|relative|rel|算术|实验|样本|相对)?"
    r"(?:mean|average|avg|ave|median|sum|total|range|max(?:imum)?|min(?:imum)?|variance|count|"
    r"r?sd|cv|std|stdevs?|st(?:andar)?ddev(?:iation)?|xbar|.[\u0304\u0305]|mittelwert|moyenne|"
    r"平均数?|均值|中位[数值]|合计|总计|总和|极差|最大|最小|方差|标准偏?差|变异系数)(?:value|值)?"
)
_MEAN = re.compile(r"\b(?:mean|average)\b|平均", re.IGNORECASE)
_STATED_UNIT = re.compile(r"(?:单位|\bunits?) ?: ?(?P<unit>.+)", re.IGNORECASE)


class Fit(IntEnum):
    """How surely a heading names its column; the lower the surer."""

    EXACT = 0
    NAME = 1
    REPEAT = 2  # t1, t2, t3
    ODD_UNIT = 3  # t (before washing)
    GENERAL = 4  # Value


@dataclass(frozen=True)
class Heading:
    """A heading understood."""

    key: str
    unit: str | None = None
    fit: Fit = Fit.NAME


def fold(text: str) -> str:
    """A name without the case, spaces and punctuation that vary from one typist to the next."""
    return re.sub(r"[\s_\-.:*()\[\]]", "", tidy(text)).casefold()


def is_unit(text: str) -> bool:
    """Whether a text spells a known unit, and not just a number."""
    try:
        return bool(parse_unit(text).factors) and not re.fullmatch(r"[\d.\s]+", text)
    except BudgetError:
        return False


def is_amount(unit: str) -> bool:
    """Whether it begins with a plain number: 30 s or 50×10 mm, but not 10⁻³ s or 1/s."""
    follows = r"(?![eE][-+]?\d|[×x*] ?10[\^-])[×*A-Za-zμΩ°%\u4e00-\u9fff]"
    return bool(re.match(rf"[\d.]+ ?{follows}", unit))


def unbracket(text: str) -> str:
    """A unit without the brackets or solidus that set it off from a name."""
    text = tidy(text).strip(" /,_:*").removeprefix("in ")
    enclosed = re.fullmatch(r"\(((?:[^()]|\([^()]*\))*)\)|\[([^\]]*)\]", text)
    text = (enclosed[1] or enclosed[2] or "").strip() if enclosed else text
    return stated_unit(text) or text.strip("-")


def stated_unit(text: str) -> str | None:
    """The unit in a title's “Unit: mg”."""
    if not (stated := _STATED_UNIT.search(tidy(text))):
        return None
    unit = stated["unit"]
    return unit.removesuffix(")") if unit.count(")") > unit.count("(") else unit


def _splits(text: str) -> Iterator[tuple[str, str]]:
    """Each way to read a heading as a name and what follows it, the longest name first."""
    text = tidy(text)
    if len(text) <= _MAX_LENGTH:
        yield text, ""
        marks = list(re.finditer(r"(?<=.)[(\[/, _%‰°]|(?<=[\u4e00-\u9fff])[A-Za-zμ]", text))
        for mark in reversed(marks[-_MAX_SPLITS:]):
            yield text[: mark.start()].strip(), text[mark.start() :]


def _is_plain(suffix: str) -> bool:
    """Whether what follows a name is nothing, or a known unit."""
    return not (unit := unbracket(suffix)) or is_unit(unit)


def unit_in(text: str) -> str | None:
    """The unit at the end of any heading."""
    units = [unbracket(suffix) for _, suffix in _splits(text) if _is_plain(suffix)]
    return max(units, key=len, default=None) or None


def marked_unit_in(text: str) -> str | None:
    """Only one in brackets or after a solidus, since a title may end in “Series m” or “5 g”."""
    ends = (tidy(text), *(end for _, end in _splits(text)))
    marked = (unbracket(end) for end in ends if end.startswith(("(", "[", "/")))
    units = [unit for unit in marked if is_unit(unit) and not is_amount(unit)]
    return max(units, key=len, default=None)


def hinted_unit_in(text: str) -> str | None:
    """One that is the whole text or ends it, as in “Length in cm”, but not in “10 cm × 10 cm”."""
    unit = unbracket(text) if is_unit(unbracket(text)) else unit_in(text)
    if unit is None or re.search(r"\d ?$", tidy(text).rpartition(unit)[0]) or is_amount(unit):
        return None
    return unit


def listed_units(text: str) -> list[str]:
    """Those among other things after “Unit:”, as in “单位：cm、g”."""
    parts = re.split(r"[、,; ]", stated_unit(text) or "")
    return list(filter(None, map(hinted_unit_in, parts)))


def is_numbering(text: str) -> bool:
    """Whether a heading is that of a column of row numbers."""
    return bool(_NUMBERING.fullmatch(fold(text)))


def is_unit_heading(text: str) -> bool:
    """Whether a heading is that of a column of units."""
    return fold(text) in ("unit", "units", "单位")


def is_summary(text: str) -> bool:
    """Whether a text names a mean or another statistic of the readings."""
    name = re.split(r"[(\[/]|(?<=[\u4e00-\u9fff]) ?(?=[^\u4e00-\u9fff ])", tidy(text))[0]
    return bool(_SUMMARY.fullmatch(fold(name).removesuffix("%")) or _MEAN.search(name))


def is_total(text: str) -> bool:
    """Whether a text opens the total of a list."""
    return fold(text) in ("total", "grandtotal", "合计", "总计")


def is_remark(text: str) -> bool:
    """Whether a text opens a remark or a signature, such as `Note: …` or `检测人：`."""
    return bool(re.match(r"#(?![A-Z/0]+[!?]?$)\s*[^\W\d]|备注|[^\W\d][^\d:]{0,30}:", tidy(text)))


class Vocabulary:
    """The headings by which some fields are known. `sole` is the only quantity, if one is."""

    def __init__(self, fields: Sequence[Field], sole: str | None = None) -> None:
        self._sole = sole
        self._exact = {tidy(field.key): field.key for field in fields}
        self._numbers = {field.key for field in fields if field.kind == "number"}
        self._keys: dict[str, set[str]] = defaultdict(set)
        for field in fields:
            names = {fold(name) for name in (field.key, *field.names)} - {""}
            # A name may stand with the symbol, or with the name in another language.
            pairs = (
                one + gap + two for one, two in permutations(names, 2) for gap in ("", "/", ",")
            )
            for name in (*names, *pairs):
                self._keys[name].add(field.key)
        for field in fields:
            for name in map(tidy, field.names):
                if sum(name in map(tidy, other.names) for other in fields) == 1:
                    self._exact.setdefault(name, field.key)

    def read(self, texts: Sequence[str]) -> dict[int, Heading]:
        """The headings in a row that name a field, by their index."""
        found = {at: heading for at, text in enumerate(texts) if (heading := self._heading(text))}
        repeats: dict[str, list[tuple[int, int, Heading]]] = defaultdict(list)
        for at, text in enumerate(texts):
            if at not in found and (repeat := self._repeat(text)):
                repeats[repeat[1].key].append((at, *repeat))
        for series in repeats.values():
            if len(series) > 1 and [count for _, count, _ in series] == [
                *range(1, len(series) + 1)
            ]:
                found |= {at: heading for at, _, heading in series}
        return found

    def _key(self, name: str) -> str | None:
        keys = self._keys.get(fold(name), ())
        return self._exact.get(name) or (next(iter(keys)) if len(keys) == 1 else None)

    def _heading(self, text: str) -> Heading | None:
        for name, suffix in _splits(text):
            key, fit = self._key(name), Fit.NAME
            if key is None and _READING.fullmatch(fold(name)):
                key, fit = self._sole, Fit.GENERAL
            if key and _is_plain(suffix):
                return Heading(
                    key, unbracket(suffix) or None, Fit.EXACT if name == tidy(key) else fit
                )
            if key and suffix.startswith(("(", "[", "/")):
                return Heading(key, unbracket(suffix), max(fit, Fit.ODD_UNIT))
        return None

    def _repeat(self, text: str) -> tuple[int, Heading] | None:
        for name, suffix in _splits(text):
            if "." not in name and (repeat := _REPEAT.fullmatch(fold(name))):
                stem, count = repeat.group("stem", "count")
                general = _READING.fullmatch(stem) or (not stem and not name.isdigit())
                key = self._key(stem) or (self._sole if general else None)
                if key in self._numbers and _is_plain(suffix):
                    number = "一二三四五六七八九十".find(count) + 1 or int(count)
                    return number, Heading(key, unbracket(suffix) or None, Fit.REPEAT)
        return None
