"""Users' text in LaTeX."""

import unicodedata

SPECIAL = {
    **{sign: f"\\{sign}" for sign in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\symbol{34}}",
    # Braces keep TeX from taking these for dashes, quotation marks or the arguments of a new row.
    **{sign: f"{{{sign}}}" for sign in "-'`[]*"},
}
#: What pdfLaTeX sets without further packages.
_PLAIN_LETTERS = "ßæÆœŒøØłŁı–—"
_ACCENTED = "àáâãäåçèéêëìíîïñòóôõöùúûüýÿăćčďěğĺľńňőŕřśşšťůűźżž"


def escaped(text: str) -> str:
    """Write text so that it compiles and reads as it is.

    A letter that pdfLaTeX would stop at shows there as its code point, and as itself in LuaLaTeX
    and XeLaTeX.
    """
    return "".join(map(_letter, unicodedata.normalize("NFC", " ".join(text.split()))))


def _letter(letter: str) -> str:
    if letter in SPECIAL:
        return SPECIAL[letter]
    code = f"(U+{ord(letter):04X})"
    if not letter.isprintable():
        return code
    if letter.isascii() or letter in _PLAIN_LETTERS + _ACCENTED + _ACCENTED.upper():
        return letter
    return rf"\ifdefined\Umathchar{{}}{letter}\else{{}}{code}\fi{{}}"
