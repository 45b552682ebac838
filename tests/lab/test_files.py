import hashlib

import pytest

from labuncert.lab import files
from labuncert.text import RefusalError

PDF = b"%PDF-1.7\n"


def refusal(**arguments):
    with pytest.raises(RefusalError) as caught:
        files.file_prepare(**arguments)
    return str(caught.value.reason)


def test_the_content_decides_the_type_and_the_extension(db, picture):
    stored = files.file_store(name="scan.html", content=picture("JPEG"))
    stored.refresh_from_db()
    assert (stored.media_type, stored.name) == ("image/jpeg", "scan.html.jpg")
    assert stored.sha256 == hashlib.sha256(picture("JPEG")).hexdigest()
    assert bytes(stored.content) == picture("JPEG")


@pytest.mark.parametrize("content", [b"", b"<svg/>", b"<html>%PDF-1.7", b"MZ\x90"])
def test_other_kinds_are_refused_whatever_their_name(content):
    assert "PDF, PNG, JPEG" in refusal(name="a.pdf", content=content, accepted=files.SCANS)


def test_limits_and_damage_are_named(picture, monkeypatch):
    monkeypatch.setattr("PIL.ImageFile.LOAD_TRUNCATED_IMAGES", True)  # as after the first PDF
    assert "PNG, JPEG" in refusal(name="a.png", content=PDF, accepted=files.PICTURES)
    assert "larger than 20 MB" in refusal(name="a", content=PDF * 2_400_000, accepted=files.SCANS)
    assert "50 megapixels" in refusal(name="a", content=picture(size=(10_000, 5_001)))
    assert "damaged" in refusal(name="a", content=picture()[:45])


def test_a_pdf_opens_in_the_browser_with_no_scripts_and_its_name_stays_text():
    stored = files.file_prepare(name='../证书"\r\nX: y.pdf', content=PDF)
    response = files.file_response(stored)
    assert response["Content-Disposition"] == (
        "inline; filename*=utf-8''_%E8%AF%81%E4%B9%A6_X_%20y.pdf"
    )
    assert response["Content-Security-Policy"].startswith("default-src 'none'")
    assert response["X-Content-Type-Options"] == "nosniff"
    assert files.file_response(stored, download=True)["Content-Disposition"].startswith("attach")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_xml_is_only_ever_downloaded(encoding):
    stored = files.file_prepare(name="a.svg", content="<svg/>".encode(encoding))
    response = files.file_response(stored)
    assert response["Content-Disposition"] == 'attachment; filename="a.svg.xml"'
    assert "sandbox" in response["Content-Security-Policy"]
