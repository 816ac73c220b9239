"""From a text file's bytes to its text."""

import codecs
import re
import unicodedata
from itertools import pairwise

from charset_normalizer import from_bytes

from chlamydia_book.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, with whose mark it begins
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
# What spreadsheets write, likeliest first.
_ALPHABETIC = ("cp1252", "cp1250", "cp1251", "cp1253", "mac_roman", "cp850")
_OTHER = ("cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950")
SAMPLE_BYTES = 2_000_000  # from which a code page is inferred
_PUNCTUATION = "‘’“”–—·\u00a0"


def decode(raw: bytes, source: str, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be inferred."""
    marked = next((name for mark, name in _MARKS.items() if raw.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(raw)
    try:
        return raw.decode(known or "utf-8").replace("\ufeff", ""), []
    except LookupError:
        raise InputError(
            f"There is no encoding '{encoding}'. Name one such as cp1250 or utf-8."
        ) from None
    except UnicodeDecodeError as error:
        line = line_at(raw, error.start)
        start = max(error.start - SAMPLE_BYTES // 2, 0)
        sample = raw[start : start + SAMPLE_BYTES]
        # Some lines in UTF-8 and some not: no one code page reads both.
        mixed = not raw.decode("utf-8", "ignore").isascii() and _mostly_utf8(raw)
        if known or mixed or not (page := _code_page(raw, sample)):
            raise InputError(
                f"{source}, row {line}: the text is not valid {known or 'utf-8'}. "
                "Save the file again as UTF-8."
            ) from None
    text = raw.decode(page)
    word = re.search(r"\w{0,40}[^\x00-\x7f]\w{0,40}", text[start : start + SAMPLE_BYTES])
    return text, [
        f"The file is not in UTF-8, and was read as {page}, which gives "
        f"'{word[0] if word else ''}'. If that is misspelt, name the encoding or save the "
        "file as CSV UTF-8."
    ]


def line_at(raw: bytes, position: int) -> int:
    """The number of the line that holds a byte."""
    return max(raw.count(end, 0, position) for end in (b"\n", b"\r")) + 1


def _unmarked_utf16(raw: bytes) -> str | None:
    start = raw[:400]
    if start.count(0) < len(start) / 4:
        return None
    return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"


def _mostly_utf8(raw: bytes) -> bool:
    text = raw.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - broken >= broken


def _code_page(raw: bytes, part: bytes) -> str | None:
    """The code page in which the file's cells with unusual bytes look most like words."""
    unusual = re.findall(
        rb"(?<![^\r\n,;\t])[^\r\n,;\t\x80-\xff]*[\x80-\xff][^\r\n,;\t]*", part
    )
    cut = len(part) == SAMPLE_BYTES and len(unusual) > 1  # perhaps within a character
    sample = b" ".join(list(dict.fromkeys(unusual[: -1 if cut else None]))[:2000])
    possible = [page for page in _ALPHABETIC + _OTHER if _decodes(raw, page)]
    # The detector goes by running text, and a few place names mislead it: it comes second.
    for page in possible:
        if page in _ALPHABETIC and all(map(_is_word, sample.decode(page).split())):
            return page
    best = from_bytes(sample, cp_isolation=possible).best() if possible else None
    return best.encoding if best else None


def _decodes(raw: bytes, page: str) -> bool:
    try:
        raw.decode(page)
    except UnicodeDecodeError:
        return False
    return True


def _is_word(word: str) -> bool:
    """Whether a word is free of the usual signs of a wrong code page."""
    letters = [c for c in word if c.isalpha()]
    scripts = {unicodedata.name(c, "?").split()[0] for c in letters}
    symbols = [c for c in word if not (c.isascii() or c.isalpha() or c in _PUNCTUATION)]
    pairs = [(a, b) for a, b in pairwise(word) if not (a + b).isascii()]
    return not (
        (symbols and letters)
        or len(symbols) > 1
        or len(scripts) > 1
        or any(
            (a.islower() and b.isupper()) or (a.isdigit() and b.isalpha()) for a, b in pairs
        )
        or (
            scripts == {"LATIN"} and len(letters) > 2 and not any(map(str.isascii, letters))
        )
    )
