"""Reading a PDF back, as its reader would."""

from io import BytesIO

from pypdf import PdfReader


def pdf_pages(content):
    """Each page's text, with every run of white space as one space."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(content)).pages]


def pdf_text(content):
    return " ".join(pdf_pages(content))


def pdf_attachments(content):
    """The attached files' contents, by name."""
    return {name: data for name, [data] in PdfReader(BytesIO(content)).attachments.items()}
