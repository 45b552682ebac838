"""Storing files that people upload, and serving them so that a browser cannot run them."""

import hashlib
import re
import warnings
from dataclasses import dataclass
from io import BytesIO

from django.core.files.uploadedfile import UploadedFile
from django.http import HttpResponse
from django.utils.http import content_disposition_header
from PIL import Image, ImageFile

from labuncert.lab.models import StoredFile
from labuncert.text import RefusalError, message

MEGABYTE = 1024 * 1024
MAXIMUM_PIXELS = 50_000_000


@dataclass(frozen=True)
class FileType:
    label: str
    media_type: str
    extensions: tuple[str, ...]
    opening: bytes  # a regular expression for the first bytes


PDF = FileType("PDF", "application/pdf", (".pdf",), rb"(\xef\xbb\xbf)?\s*%PDF-")
PNG = FileType("PNG", "image/png", (".png",), rb"\x89PNG\r\n\x1a\n")
JPEG = FileType("JPEG", "image/jpeg", (".jpg", ".jpeg"), rb"\xff\xd8\xff")
XML = FileType("XML", "application/xml", (".xml",), rb"(\xef\xbb\xbf|\xff\xfe|\xfe\xff\0)?\s*<")


@dataclass(frozen=True)
class Accepted:
    """The types and the size of file that one place takes."""

    types: tuple[FileType, ...]
    megabytes: int

    @property
    def labels(self) -> str:
        return ", ".join(file_type.label for file_type in self.types)


PICTURES = Accepted((PNG, JPEG), megabytes=2)
SCANS = Accepted((PDF, PNG, JPEG), megabytes=20)
DOCUMENTS = Accepted((PDF, PNG, JPEG, XML), megabytes=50)

# Browsers' PDF viewers are embedded objects with inline styles, and refuse to open in a sandbox.
_PDF_POLICY = "default-src 'none'; object-src 'self'; style-src 'unsafe-inline'"
_SANDBOX_POLICY = "default-src 'none'; img-src 'self'; style-src 'unsafe-inline'; sandbox"


def read_upload(upload: UploadedFile, *, megabytes: int) -> bytes:
    """The bytes of any upload, refused by its size before it is read."""
    _check_size(upload.name or "", upload.size or 0, megabytes)
    upload.seek(0)
    content: bytes = upload.read()
    return content


def file_prepare(*, name: str, content: bytes, accepted: Accepted = DOCUMENTS) -> StoredFile:
    """A checked file, not yet saved. Its type comes from its content, never from its name."""
    _check_size(name, len(content), accepted.megabytes)
    file_type = next((each for each in accepted.types if re.match(each.opening, content)), None)
    if file_type is None:
        raise RefusalError(
            message(
                "“%(name)s” is not a kind of file that can be used here. Use one of: %(types)s.",
                name=name,
                types=accepted.labels,
            )
        )
    if file_type in PICTURES.types:
        _check_picture(name, content, file_type)
    return StoredFile(
        name=_name_for(name, file_type),
        media_type=file_type.media_type,
        sha256=hashlib.sha256(content).hexdigest(),
        content=content,
    )


def file_store(*, name: str, content: bytes, accepted: Accepted = DOCUMENTS) -> StoredFile:
    stored = file_prepare(name=name, content=content, accepted=accepted)
    stored.save()
    return stored


def file_response(stored: StoredFile, *, download: bool = False) -> HttpResponse:
    return content_response(
        bytes(stored.content), stored.name, stored.media_type, download=download
    )


def content_response(
    content: bytes, name: str, media_type: str, *, download: bool = True
) -> HttpResponse:
    """Any bytes as a file. Only PDFs and pictures are ever shown in the browser."""
    viewable = any(media_type == file_type.media_type for file_type in SCANS.types)
    return HttpResponse(
        content,
        content_type=media_type,
        headers={
            "Content-Disposition": content_disposition_header(
                download or not viewable, safe_file_name(name)
            ),
            "Content-Security-Policy": (
                _PDF_POLICY if media_type == PDF.media_type else _SANDBOX_POLICY
            ),
            "X-Content-Type-Options": "nosniff",
            "Cache-Control": "private, no-cache",
        },
    )


def safe_file_name(name: str) -> str:
    """The name without what a file system or a header would read as structure."""
    visible = "".join(character for character in name if character.isprintable())
    return re.sub(r'[\\/:*?"<>|]', "_", visible).strip(" .") or "file"


def _name_for(name: str, file_type: FileType) -> str:
    """A name whose extension tells the truth, since a desktop opens a download by it."""
    name = safe_file_name(name)[:200]
    return name if name.lower().endswith(file_type.extensions) else name + file_type.extensions[0]


def _check_size(name: str, size: int, megabytes: int) -> None:
    if size > megabytes * MEGABYTE:
        raise RefusalError(
            message("“%(name)s” is larger than %(limit)s MB.", name=name, limit=megabytes)
        )


def _check_picture(name: str, content: bytes, file_type: FileType) -> None:
    too_large = RefusalError(
        message(
            "“%(name)s” has more than %(limit)s megapixels. Save it smaller.",
            name=name,
            limit=MAXIMUM_PIXELS // 1_000_000,
        )
    )
    ImageFile.LOAD_TRUNCATED_IMAGES = False  # importing WeasyPrint turns it on for the process
    try:
        with (
            warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning),
            Image.open(BytesIO(content), formats=[file_type.label]) as picture,
        ):
            if picture.width * picture.height > MAXIMUM_PIXELS:
                raise too_large
            picture.load()
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, SyntaxError, ValueError) as error:
        raise RefusalError(
            message("The picture “%(name)s” is damaged. Save or scan it again.", name=name)
        ) from error
