"""Text files, in the encodings in which people save them."""

import codecs
import os
import re

from msefe.errors import InputError, refuse
from msefe.model import size_limits as limits

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8": (codecs.BOM_UTF8,),
}
# The first bytes of files that are not text.
ZIP_SIGNATURE, OLD_OFFICE_SIGNATURE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_NOT_TEXT = {
    ZIP_SIGNATURE: "a workbook, a Word document or a zip archive",
    OLD_OFFICE_SIGNATURE: "a workbook or a Word document",
    b"{\\rtf": "rich text",
    b"%PDF-": "a PDF",
}
# Windows-1252 decodes nearly any bytes, so two signs rule it out: the bytes of UTF-8's accents or quotes, and four
# non-ASCII letters in a row, which means another alphabet.
_NOT_WESTERN = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]|(?:([\x80-\xff])(?!\1)){4}")


def read_text(path: str | os.PathLike[str], most_bytes: int = limits.TEXT_BYTES) -> str:
    """Return a text file's contents, with "\\n" ending its lines. Every reader of users' text goes through here.

    UTF-8, UTF-16, UTF-32 and Windows-1252 are recognised. Raises `InputError`.
    """
    try:
        with open(path, "rb") as file:
            content = file.read(most_bytes + 1)
    except (OSError, ValueError) as error:
        raise refuse("", f"cannot be read: {getattr(error, 'strerror', None) or error}").in_file(str(path)) from None
    try:
        if len(content) > most_bytes:
            raise refuse("", f"is larger than the limit of {most_bytes / 1e6:g} MB")
        text = _decoded(content)
    except InputError as error:
        raise error.in_file(str(path)) from None
    # Saving twice can double the mark or the carriage return, and old editors end a file with Ctrl-Z.
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _decoded(content: bytes) -> str:
    for start, kind in _NOT_TEXT.items():
        if content.startswith(start):
            raise refuse("", f"is {kind}; save it as plain text")
    marked = next((encoding for encoding, marks in _MARKS.items() if content.startswith(marks)), None)
    for encoding in [marked] if marked else _likely_encodings(content):
        try:
            text = content.decode(encoding)
        except UnicodeError:
            continue
        if "\0" not in text:
            return text
    raise refuse("", "is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8")


def _likely_encodings(content: bytes) -> list[str]:
    """Return the encodings to try on a file with no byte order mark. UTF-16 pads each Latin letter with a zero."""
    start = content[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4:
        return ["utf-16-le" if odd > even else "utf-16-be"]
    return ["utf-8"] if content.isascii() or _NOT_WESTERN.search(content) else ["utf-8", "cp1252"]
