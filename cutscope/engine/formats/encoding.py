"""Finding out how a file's text is encoded."""

import codecs
import re
import unicodedata

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_XML_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_NON_LATIN_CODE_PAGES = "cp1251 cp1253 cp1255 cp1256 cp874 cp932 gb18030 cp949 cp950"
_SAMPLE_BYTES = 100_000


def marked_encoding(start: bytes) -> str | None:
    """Return the encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0:200:2], start[1:200:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * zeros.count(0) > len(zeros) and 10 * letters.count(0) < len(letters):
            return encoding
    return None


def stated_encoding(data: bytes) -> str | None:
    """Return the encoding of ``data`` if the data itself leaves no doubt about it."""
    if marked := marked_encoding(data):
        return marked
    # Editors save as UTF-8 and leave an XML declaration as it was, so that is asked second.
    if data.isascii() or _decodes(data, "utf-8"):
        return "utf-8"
    declaration = _XML_DECLARATION.match(data)
    if declaration and _decodes(data, declared := declaration[1].decode()):
        return declared
    return None


def likely_encoding(data: bytes) -> str:
    """Guess the encoding of text that is not valid Unicode: a code page, or damaged UTF-8."""
    start = re.search(rb"[\x80-\xff]", data)
    offset = start.start() if start else 0
    sample = data[offset : offset + _SAMPLE_BYTES]
    letters = re.findall(r"[^\0-\x7f]", sample.decode(errors="replace"))
    if 4 * letters.count("\ufffd") <= len(letters):
        return "utf-8"
    runs = re.findall(rb"[\x80-\xff]+", sample)
    # Accents stand alone among plain letters, which is too little for statistics to go on.
    if sum(map(len, runs)) > 2 * len(runs):
        from charset_normalizer import from_bytes

        lines = b"\n".join(line for line in sample.splitlines() if not line.isascii())
        match = from_bytes(lines, cp_isolation=_NON_LATIN_CODE_PAGES.split()).best()
        if match and _decodes(data, match.encoding):
            return match.encoding
    return "cp1252" if _decodes(data, "cp1252") else "latin-1"


def unaccented(text: str) -> str:
    """Reduce text to ASCII: accents are taken off, and other scripts are left out."""
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except (UnicodeError, LookupError):
        return False
    return True
