"""The last touches to a PDF's streams, before they are written."""

import struct
import zlib
from io import BytesIO

import pydyf
from fontTools.cffLib import CFFFontSet
from fontTools.ttLib import TTFont


def finish(_document: object, pdf: pydyf.PDF) -> None:
    for each in pdf.objects:
        if isinstance(each, pydyf.Stream):
            if each.extra.get("Subtype") == "/OpenType":
                _number_glyphs_in_order(each)
            if each.compress:
                _compress_once(each)


def _number_glyphs_in_order(font: pydyf.Stream) -> None:
    """WeasyPrint shows text by glyph index, where a viewer expects a CID (ISO 32000-1 9.7.4.2).

    In our Chinese font the two differ, so a strict viewer or a printer would draw no Chinese.
    """
    tables = TTFont(BytesIO(font.stream[0])).reader
    if "CFF " not in tables:  # a variable font of the system's, for a character that ours lack
        return
    program, fonts = bytearray(tables["CFF "]), CFFFontSet()
    fonts.decompile(BytesIO(program), None)
    top = fonts.topDictIndex[0]
    if "ROS" not in top.rawDict or top.numGlyphs < 3:
        return
    # One range from CID 1 (Adobe Technical Note 5176, 13). No charset is shorter, so it fits.
    others = top.numGlyphs - 2
    charset = (
        struct.pack(">BHB", 1, 1, others) if others < 256 else struct.pack(">BHH", 2, 1, others)
    )
    start = top.rawDict["charset"]
    program[start : start + len(charset)] = charset
    font.stream, font.extra["Subtype"] = [bytes(program)], "/CIDFontType0C"


def _compress_once(stream: pydyf.Stream) -> None:
    """pydyf would do it at its slowest level, and twice: a tenth of a Chinese report's time."""
    stream.compress = False
    content = stream.data.partition(b"\nstream\n")[2].removesuffix(b"\nendstream")
    stream.stream, stream.extra["Filter"] = [zlib.compress(content, 4)], "/FlateDecode"
