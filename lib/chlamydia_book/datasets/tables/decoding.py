"""From a text file's bytes to its text."""

import codecs
import re
import unicodedata

from chlamydia_book.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, with whose mark it begins
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
# What spreadsheets write, likeliest first: a tie goes to the earlier.
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "mac_roman", "cp850", "cp932")
_PUNCTUATION = "‘’–—·\u00a0"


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
        line = len(raw[: error.start + 1].splitlines())
        # Some lines in UTF-8 and some not: no one code page reads both.
        mixed = not raw.decode("utf-8", "ignore").isascii() and _mostly_utf8(raw)
        if known or mixed or not (page := _code_page(raw)):
            raise InputError(
                f"{source}, row {line}: the text is not valid {known or 'utf-8'}. "
                "Save the file again as CSV UTF-8."
            ) from None
    text = raw.decode(page)
    word = re.search(r"\w*[^\x00-\x7f]\w*", text)
    return text, [
        f"The file is not in UTF-8, and was read as {page}, which gives "
        f"'{word[0] if word else ''}'. If that is misspelt, name the encoding or save the "
        "file as CSV UTF-8."
    ]


def _unmarked_utf16(raw: bytes) -> str | None:
    start = raw[:400]
    if start.count(0) < len(start) / 4:
        return None
    return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"


def _mostly_utf8(raw: bytes) -> bool:
    text = raw.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    return len(re.findall(r"[^\x00-\x7f]", text)) - broken >= broken


def _code_page(raw: bytes) -> str | None:
    """The code page in which the file's accented words look most like words.

    General detectors judge by the letter frequencies of running text, and go wrong on a table
    that holds a few place names.
    """
    lines = set(re.findall(rb"[^\r\n,;\t]*[\x80-\xff][^\r\n,;\t]*", raw[:1_000_000]))
    oddness = {}
    for page in _CODE_PAGES:
        try:
            raw.decode(page)
        except UnicodeDecodeError:
            continue
        words = b" ".join(lines).decode(page, "replace").split(" ")
        oddness[page] = sum(_oddness(word) for word in words if not word.isascii())
    return min(oddness, key=oddness.__getitem__, default=None)


def _oddness(word: str) -> int:
    letters = [c for c in word if c.isalpha()]
    scripts = {unicodedata.name(c, "?").split()[0] for c in letters}
    symbols = [c for c in word if not (c.isascii() or c.isalpha() or c in _PUNCTUATION)]
    pairs = [(a, b) for a, b in zip(word, word[1:], strict=False) if not (a + b).isascii()]
    return (
        (len(symbols) if letters else 0)
        + sum(a.islower() and b.isupper() for a, b in pairs)
        + sum(a.isdigit() and b.isalpha() for a, b in pairs)
        + (len(scripts) > 1 and "CJK" not in scripts)
        + ("LATIN" in scripts and "CJK" in scripts)
        + ("HALFWIDTH" in scripts)
        + (scripts == {"LATIN"} and len(letters) > 2 and not any(map(str.isascii, letters)))
    )
