"""Everything that people read exists in Chinese as well as in English."""

import gettext
import html
import json
import re
import shutil

import polib
import pytest
from django.core.management import call_command

from labuncert.gum.examples import load_examples
from labuncert.instruments.models import Instrument, Parameter
from labuncert.methods.installing import built_in_methods
from tests.installation import ROOT
from tests.routes import addresses

CATALOGUE = "labuncert/locale/zh_Hans/LC_MESSAGES/django"
# JJF 1001 has other words for these.
AVOIDED = ("分辨率", "覆盖因子", "置信概率", "灵敏度", "数学模型", "预算")


def messages(path):
    entries = polib.pofile(str(path))
    return {(each.msgctxt, each.msgid): each for each in entries if not each.obsolete}


def test_every_marked_string_is_translated_and_compiled(tmp_path, monkeypatch, settings):
    for folder in ("labuncert", "templates"):
        ignored = shutil.ignore_patterns("locale", "__pycache__")
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=ignored)
    monkeypatch.chdir(tmp_path)
    settings.LOCALE_PATHS = [tmp_path / "labuncert/locale"]
    call_command("makemessages", locale=["zh_Hans"], verbosity=0)
    marked, kept = (messages(root / f"{CATALOGUE}.po") for root in (tmp_path, ROOT))
    assert len(marked) > 1000
    assert marked.keys() == kept.keys(), "Run scripts/messages."
    assert [key for key, each in kept.items() if not each.translated()] == []
    with (ROOT / f"{CATALOGUE}.mo").open("rb") as file:
        compiled = gettext.GNUTranslations(file)
    for (context, text), each in kept.items():
        key = f"{context}\x04{text}" if context else text
        chinese = compiled.ngettext(key, "", 1) if each.msgid_plural else compiled.gettext(key)
        assert chinese == (each.msgstr or each.msgstr_plural[0]), "Run scripts/messages."
        assert not any(word in chinese for word in AVOIDED), chinese


@pytest.mark.parametrize("key", built_in_methods())
def test_a_built_in_method_has_all_its_words_in_both_languages(key):
    def check(part):
        for name in ("name", "procedure", "notes", "reason", "requirement", "help", "note"):
            if name in part:
                assert set(part[name]) == {"en", "zh-hans"}, part[name]
        return part

    assert json.loads(built_in_methods()[key], object_hook=check)["name"]


def test_no_chinese_page_shows_an_unmarked_english_phrase(bench, monkeypatch, signed_in_client):
    # Names that people typed, citations, commands and places are the same in every language.
    names = [each.name for model in (Instrument, Parameter) for each in model.objects.all()]
    names += [each.source for each in load_examples()]
    names += ["Carbon fibre, low ash", "Scorch tester at", "As the method has it"]
    typed = re.compile("|".join([*map(re.escape, names), r"(Test|Example) \w+"]))
    found = {}
    for name, address in addresses(bench, monkeypatch).items():
        response = signed_in_client.get(address, headers={"Accept-Language": "zh-CN"})
        if response.status_code == 200 and response["Content-Type"].startswith("text/html"):
            markup = re.sub(
                r"(?s)<(script|textarea|pre|code)\b.*?</\1>|<option value=.\w+/.*?</option>",
                "",
                response.text,
            )
            labels = re.findall(r'(?:aria-label|placeholder|title|alt)="([^"]*)"', markup)
            text = html.unescape(re.sub(r"<[^>]*>", "\n", markup) + "\n".join(labels))
            if phrases := re.findall(r"[A-Za-z]{2,}(?: [a-z]{2,})+", typed.sub("", text)):
                found[name] = set(phrases)
    assert not found, "\n".join(map(str, found.items()))
