import logging
import re
import socket
from concurrent.futures import ThreadPoolExecutor
from importlib.resources import files
from io import BytesIO
from xml.etree.ElementTree import fromstring, tostring

import pytest
from django.utils import translation
from fontTools.cffLib import CFFFontSet
from fontTools.pens.recordingPen import RecordingPen
from fontTools.ttLib import TTFont
from PIL import Image
from pypdf import PdfReader

from labuncert import gum
from labuncert.presentation.bilingual import merge
from labuncert.presentation.labelled import Labelled
from labuncert.presentation.pdf import budget_attachment, render_pdf
from labuncert.presentation.renderer import Fetcher
from tests.pdfs import pdf_attachments, pdf_pages, pdf_text
from tests.presentation.budgets import HOSTILE, example, hostile_document

BEFORE = {"en": "Before washing", "zh-hans": "洗涤前"}
AFTER = {"en": "After washing", "zh-hans": "洗涤后"}


def report(points, language, attachments=(), images=None, **context):
    context["evaluations"] = [(points[0].evaluation.budget.title, points)]
    template = "presentation/budget_files.html"
    return render_pdf(template, context, language=language, attachments=attachments, images=images)


def flame():
    return [
        Labelled(BEFORE, example("flame-before-wash")),
        Labelled(AFTER, example("flame-after-wash")),
    ]


def picture():
    content = BytesIO()
    Image.new("RGB", (8, 8), "teal").save(content, "PNG")
    return content.getvalue()


@pytest.fixture
def page(settings, tmp_path):
    """`page(html, ...)`: the PDF of a template with this content."""
    [engine] = settings.TEMPLATES
    settings.TEMPLATES = [engine | {"DIRS": [*engine["DIRS"], tmp_path]}]

    def make(html, context=None, language="en", **options):
        start = '{% extends "presentation/print.html" %}{% block content %}'
        (tmp_path / "page.html").write_text(start + html + "{% endblock %}")
        return render_pdf("page.html", context or {}, language=language, **options)

    return make


def test_a_report_is_archival_and_carries_its_budget(caplog):
    points = flame()
    budget = points[0].evaluation.budget
    with caplog.at_level(logging.WARNING), translation.override("zh-hans"):
        content = report(points, "en", [budget_attachment("洗涤前.json", budget)], number="R-17")
    assert not caplog.messages
    reader, pages = PdfReader(BytesIO(content)), pdf_pages(content)
    assert (reader.xmp_metadata.pdfaid_part, reader.xmp_metadata.pdfaid_conformance) == ("3", "U")
    assert reader.metadata.title == "Uncertainty evaluation report"
    assert [round(side) for side in reader.pages[0].mediabox[2:]] == [595, 842]
    assert gum.read_budget(pdf_attachments(content)["洗涤前.json"]) == budget
    for number, text in enumerate(pages, start=1):
        assert "No. R-17" in text
        assert f"Page {number} of {len(pages)}" in text
        assert "DRAFT" not in text
    assert "End of report" in pages[-1]
    for figures in "T = 16.91 s ± 0.38 s", "T = 16.42 s ± 0.42 s", "16.8 17.2 16.4", "0.5 %/2":
        assert figures in pdf_text(content)


def test_a_bilingual_draft_has_both_languages_and_each_figure_once(caplog):
    content = report(flame(), "both", draft=True)
    assert not caplog.messages  # such as a character that no font has
    text = pdf_text(content)
    for words in "测量模型 Measurement model", "洗涤前 Before washing", "以下空白 End of report":
        assert words in text
    assert text.count("T = 16.91 s ± 0.38 s") == 1
    assert all("草稿 DRAFT" in each for each in pdf_pages(content))


@pytest.mark.parametrize(
    ("first", "second", "merged"),
    [
        ("<p>1 <i>g</i></p>", "<p>1 <i>g</i></p>", "<p>1 <i>g</i></p>"),
        ("<p>甲 <i>g</i></p>", "<p>A <i>g</i></p>", "<p>甲 <i>g</i> <span>A <i>g</i></span></p>"),
        ("<p>1 <b>甲</b></p>", "<p>1 <b>A</b></p>", "<p>1 <b>甲 <span>A</span></b></p>"),
        (
            "<td>甲<p>1</p></td>",
            "<td>A<p>1</p></td>",
            "<td><div>甲 <span>A</span></div><p>1</p></td>",
        ),
        ("<td><p>甲</p></td>", "<td><ul>A</ul></td>", "<td><p>甲</p> <div><ul>A</ul></div></td>"),
    ],
)
def test_merging_two_languages_loses_no_words(first, second, merged):
    element = fromstring(first)
    merge(element, fromstring(second), "en")
    assert tostring(element, "unicode").replace(' class="second-language" lang="en"', "") == merged


@pytest.mark.parametrize("text", ["测量结果不合格", "一"])
def test_a_strict_viewer_finds_each_chinese_character_by_its_cid(page, text):
    fonts = PdfReader(BytesIO(page(f"<p>{text}</p>"))).pages[0]["/Resources"]["/Font"].values()
    (font,) = (each.get_object() for each in fonts if "Noto" in each["/BaseFont"])
    embedded = CFFFontSet()
    program = font["/DescendantFonts"][0]["/FontDescriptor"]["/FontFile3"].get_data()
    embedded.decompile(BytesIO(program), None)
    pairs = re.findall(r"<(\w{4})> <(\w{4})>", font["/ToUnicode"].get_data().decode())
    cids = {chr(int(code, 16)): int(cid, 16) for cid, code in pairs}
    original = TTFont(files("pylopdf_fonts_zh_cn") / "NotoSansSC-Regular.otf")
    for character in text:
        drawn, wanted = RecordingPen(), RecordingPen()
        embedded[0].CharStrings[f"cid{cids[character]:05}"].draw(drawn)
        original.getGlyphSet()[original.getBestCmap()[ord(character)]].draw(wanted)
        assert drawn.value == wanted.value != []


def test_a_context_that_is_a_function_is_made_in_each_language(page):
    content = page("<p>{{ word }}</p>", lambda: {"word": translation.gettext("Pass")}, "both")
    assert "合格 Pass" in pdf_text(content)


def test_an_unknown_language_is_refused(page):
    with pytest.raises(ValueError, match="'fr' is not a language"):
        page("", language="fr")


def test_users_text_stays_text():
    evaluation = gum.evaluate(gum.parse_budget(hostile_document()))
    points = [Labelled(HOSTILE, evaluation)]
    content = report(points, "both", images={"logo": picture()}, number=HOSTILE)
    assert f"No. {HOSTILE}" in pdf_text(content)
    assert not any(each.images for each in PdfReader(BytesIO(content)).pages)


def test_a_long_word_leaves_the_figures_on_the_paper(page):
    content = page(f'<table class="data-table"><tr><td>{"W" * 200}</td><td>1.25</td></tr></table>')
    lines = PdfReader(BytesIO(content)).pages[0].extract_text().splitlines()
    assert sum(line.count("W") for line in lines) == 200
    assert max(line.count("W") for line in lines) < 70


@pytest.mark.parametrize(
    ("mode", "grey", "kind"),
    [("RGB", (128, 128, 128), "PNG"), ("CMYK", (0, 0, 0, 127), "JPEG"), ("I;16", 128 * 257, "PNG")],
)
def test_a_logo_keeps_its_shade_and_is_archival(page, mode, grey, kind):
    logo = BytesIO()
    Image.new(mode, (8, 8), grey).save(logo, kind)
    content = page('<img src="image:logo">', images={"logo": logo.getvalue()})
    (shown,) = PdfReader(BytesIO(content)).pages[0].images
    stated = shown.indirect_reference.get_object()
    assert (stated["/ColorSpace"], stated["/Interpolate"].value) == ("/DeviceRGB", False)
    assert shown.image.getpixel((4, 4)) == pytest.approx((128, 128, 128), abs=1)


def test_only_the_given_images_are_loaded(page, tmp_path):
    private = tmp_path / "private.png"
    private.write_bytes(picture())
    html = f'<img src="{private.as_uri()}"><link rel="attachment" href="{private.as_uri()}">'
    content = page(html + '<img src="image:logo">', images={"logo": picture()})
    assert len(PdfReader(BytesIO(content)).pages[0].images) == 1
    assert not pdf_attachments(content)


def test_the_fetcher_never_reaches_a_server():
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        with pytest.raises(ValueError, match="not one of the report's own files"):
            Fetcher({})(f"http://127.0.0.1:{server.getsockname()[1]}/logo.png")
        with pytest.raises(BlockingIOError):
            server.accept()


def test_reports_made_at_once_keep_their_own_language_and_number(page):
    page("")
    languages = ["en", "zh-hans", "both"] * 2

    def make(number):
        context = {"number": f"R-{number}"}
        return pdf_text(render_pdf("page.html", context, language=languages[number]))

    with ThreadPoolExecutor(len(languages)) as pool:
        made = list(pool.map(make, range(len(languages))))
    for number, (language, text) in enumerate(zip(languages, made, strict=True)):
        assert f"R-{number}" in text
        assert ("以下空白" in text, "End of" in text) == (language != "en", language != "zh-hans")
