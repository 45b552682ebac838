"""The zipped XML of xlsx and ods workbooks, measured before it is unpacked."""

import io
from collections.abc import Iterator
from xml.etree.ElementTree import Element
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from defusedxml.ElementTree import iterparse

from labuncert.tables.errors import TableError
from labuncert.tables.sheets import MAX_UNPACKED_SIZE, damaged
from labuncert.text import message


def open_archive(data: bytes) -> ZipFile:
    """The archive, if the sizes it declares are within the limit. Reading stops at those sizes."""
    archive = ZipFile(io.BytesIO(data))
    parts = archive.infolist()
    if any(part.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for part in parts):
        raise damaged()
    if sum(part.file_size for part in parts) > MAX_UNPACKED_SIZE:
        raise TableError(
            message(
                "This workbook unpacks to more than %(limit)s MB. Copy what is needed to a new "
                "file.",
                limit=MAX_UNPACKED_SIZE // 10**6,
            )
        )
    return archive


def elements(archive: ZipFile, part: str, *tags: str) -> Iterator[Element]:
    """The elements of a part that have these tags, as each one ends. Namespaces are dropped."""
    with archive.open(part) as stream:
        for _, element in iterparse(stream):
            element.tag = _local(element.tag)
            # Where two namespaces give an attribute, the later is the more specific.
            element.attrib = {_local(name): value for name, value in element.attrib.items()}
            if element.tag in tags:
                yield element
                element.clear()


def _local(name: str) -> str:
    return name.rpartition("}")[2]
