"""WeasyPrint, set up with our fonts and stylesheets and kept from fetching anything else."""

import gc
import os
import re
import threading
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from importlib.resources import files
from io import BytesIO
from pathlib import Path
from xml.etree.ElementTree import Element

from django.conf import settings
from PIL import Image, ImageOps

from labuncert.presentation import bilingual, pdf_streams
from labuncert.text import ENGLISH

with warnings.catch_warnings():
    warnings.filterwarnings("ignore", "(No fonts configured in )?FontConfig")  # we bring our own
    import weasyprint
    from weasyprint.text.ffi import ffi, fontconfig, pangoft2
    from weasyprint.text.fonts import FontConfiguration
    from weasyprint.urls import URLFetcher, URLFetcherResponse

_ASSETS = Path(settings.ASSETS_DIR) / "static" / "labuncert"
_STYLESHEETS = "budget.css", "print.css"
_PICTURES = ("radical.svg",)
_FONTS = {
    "fontpkg_fira_sans": [
        f"files/FiraSans-{face}.ttf" for face in ("Regular", "Italic", "SemiBold", "SemiBoldItalic")
    ],
    "pylopdf_fonts_zh_cn": ["NotoSansSC-Regular.otf"],
}
_LONG_WORD = re.compile(r"[^\s\u2e80-\uffff]{30}")
_SPACE_BEFORE_SIGN = re.compile(r"(?<=\d) (?=[%°])")
# Pango's font map is not safe under threads, and layout holds the interpreter's lock in any case.
_rendering = threading.Lock()


class Fetcher(URLFetcher):  # type: ignore[misc]
    """Serves the stylesheets' pictures and the given images. It opens no other file or address."""

    def __init__(self, images: Mapping[str, bytes]) -> None:
        self._fail_on_errors = False  # the base class would also set up handlers for the network
        self._served = _pictures() | {
            f"image:{name}": _archival(each) for name, each in images.items()
        }

    def fetch(self, url: str, headers: object = None) -> URLFetcherResponse:
        if url not in self._served:
            raise ValueError(f"{url[:80]!r} is not one of the report's own files.")
        return URLFetcherResponse(url, self._served[url])


def _archival(content: bytes) -> bytes:
    """PDF/A with an sRGB intent allows no CMYK, and WeasyPrint misreads 16 bits of grey."""
    with Image.open(BytesIO(content)) as picture:
        if picture.mode not in ("CMYK", "I;16"):
            return content
        upright = ImageOps.exif_transpose(picture)
    if upright.mode == "I;16":
        upright = upright.point(lambda level: level / 257)
    converted = BytesIO()
    upright.convert("RGB").save(converted, "PNG")
    return converted.getvalue()


def write_pdf(
    versions: list[str],
    attachments: Iterable[tuple[str, bytes, str]],
    images: Mapping[str, bytes],
) -> bytes:
    """PDF/A-3u from HTML in one language, or in Chinese and then English."""
    with _rendering, _collector_paused():
        return _written(versions, attachments, Fetcher(images))


def _written(
    versions: list[str], attachments: Iterable[tuple[str, bytes, str]], fetcher: Fetcher
) -> bytes:
    html, *others = (weasyprint.HTML(string=text, url_fetcher=fetcher) for text in versions)
    for other in others:
        bilingual.merge(html.etree_element, other.etree_element, ENGLISH)
    _mark_long_words(html.etree_element)
    _keep_signs_with_figures(html.etree_element)
    document = html.render(font_config=_fonts(os.getpid()), stylesheets=stylesheets())
    if (heading := html.etree_element.find(".//h1")) is not None:
        document.metadata.title = " ".join("".join(heading.itertext()).split())
    document.metadata.attachments = [
        weasyprint.Attachment(
            string=content,
            name=name,
            description=description,
            relationship="Source",
            url_fetcher=fetcher,
        )
        for name, content, description in attachments
    ]
    return bytes(document.write_pdf(pdf_variant="pdf/a-3u", finisher=pdf_streams.finish))


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A layout's boxes all live until it ends, so looking for garbage among them is time lost."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _mark_long_words(root: Element) -> None:
    """A word that cannot break would push its table's figures off the paper.

    Letting every cell break anywhere would split ordinary words too.
    """
    for cell in (*root.iter("td"), *root.iter("th")):
        if any(map(_LONG_WORD.search, cell.itertext())):
            cell.set("class", f"{cell.get('class', '')} long-word")


def _keep_signs_with_figures(root: Element) -> None:
    for element in root.iter():
        element.text = element.text and _SPACE_BEFORE_SIGN.sub("\N{NO-BREAK SPACE}", element.text)
        element.tail = element.tail and _SPACE_BEFORE_SIGN.sub("\N{NO-BREAK SPACE}", element.tail)


@cache
def stylesheets() -> list[weasyprint.CSS]:
    return [weasyprint.CSS(filename=_ASSETS / name) for name in _STYLESHEETS]


@cache
def _pictures() -> dict[str, bytes]:
    return {(_ASSETS / name).as_uri(): (_ASSETS / name).read_bytes() for name in _PICTURES}


@cache
def _fonts(_process: int) -> FontConfiguration:
    """One for each process, because Pango's helper thread does not survive a fork.

    The files are used where they are installed: @font-face would copy them to a temporary folder,
    which the system may clear while the server runs.
    """
    fonts = FontConfiguration()
    for package, names in _FONTS.items():
        for name in names:
            path = str(files(package) / name)
            if not fontconfig.FcConfigAppFontAddFile(fonts._config, os.fsencode(path)):
                raise OSError(f"The font {path} cannot be read. Install labuncert again.")
    pangoft2.pango_fc_font_map_config_changed(ffi.cast("PangoFcFontMap *", fonts.font_map))
    return fonts
