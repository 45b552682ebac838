"""The text of a file, in whichever encoding an editor or a spreadsheet saved it."""

import codecs
import re
from contextlib import suppress

# UTF-32's little-endian mark begins like UTF-16's, so it is tried first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Where two characters beyond ASCII stand together in Western text: m²·24h, Größe.
_WESTERN_PAIR = re.compile("[²³]·|·[°µ]|(?<=[A-Za-z])[ß-ÿ]{2}(?=[a-z])")


def decode_text(data: bytes) -> str | None:
    """Text in UTF-8, UTF-16, UTF-32, GB 18030 (which includes GBK) or Windows-1252, else None."""
    for encoding in _likely_encodings(data):
        with suppress(UnicodeDecodeError):
            return data.decode(encoding)
    return None


def _likely_encodings(data: bytes) -> list[str]:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return [encoding]
    if b"\0" in data:
        return ["utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"]
    # UTF-8 with a stray byte would pass for either code page, and be garbled.
    lenient = data.decode(errors="replace")
    if len(re.findall("[À-ÿ\u4e00-\u9fff]", lenient)) > 3 * lenient.count("\ufffd"):
        return ["utf-8"]
    # °C in Windows-1252 is also a rare character in GBK, but common ones take two high bytes.
    if re.search("[\x80-\xff]{2}", _WESTERN_PAIR.sub("", data.decode("latin-1"))):
        return ["utf-8", "gb18030", "cp1252"]
    return ["utf-8", "cp1252", "gb18030"]
