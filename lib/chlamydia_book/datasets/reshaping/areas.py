"""Tells when two spellings are one area, and when one name is two."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from chlamydia_book.datasets.reshaping.facts import Fact
from chlamydia_book.errors import InputError, listing

Spelling = tuple[str, str]  # the name as written, and the code in a column of its own

_CODE = r"[A-Za-z]{0,3}-?\d{2,}[A-Za-z]?"
_CODED = [
    re.compile(rf"(?P<name>.*\S) ?[(\[](?P<code>{_CODE})[)\]]"),
    re.compile(rf"[(\[]?(?P<code>{_CODE})[)\]]?(?: ?[-–:] ?| )(?P<name>\D.*)"),
    re.compile(r"(?P<name>.*[^-–,\s])(?: [-–]|,)? (?P<code>[A-Z]{1,3}\d{3,}|\d{5,})"),
]
_NOTE = re.compile(r" ?(?:\[note[^\]]*\]|\(note[^)]*\)|[*†‡]+$)", re.IGNORECASE)


def name_areas(tables: Sequence[Sequence[Fact]]) -> tuple[dict[Spelling, str], list[str]]:
    """One name for each spelling, and notes of what was merged. The first table's names stand."""
    cells: dict[Spelling, set[tuple[object, ...]]] = defaultdict(set)
    for number, facts in enumerate(tables):
        for fact in facts:
            if fact.area is not None:
                cells[fact.area, fact.code].add((number, *fact[2:7]))
    preferred = {(fact.area, fact.code) for fact in tables[0]}
    groups = _groups(cells)
    chosen = [
        min(group, key=lambda s: (s not in preferred, _awkwardness(s))) for group in groups
    ]
    uses: dict[str, int] = defaultdict(int)
    for name, _ in chosen:
        uses[name] += 1
    names: dict[Spelling, str] = {}
    merged = []
    for group, (name, code) in zip(groups, chosen, strict=True):
        names |= dict.fromkeys(
            group, f"{name} ({code})" if uses[name] > 1 and code else name
        )
        if others := sorted({text for text, _ in group} - {name}):
            merged.append(f"{listing(others, 3)} as '{name}'")
    notes = []
    if merged:
        more = f"; and {len(merged) - 4} more" if merged[4:] else ""
        notes.append(f"Spellings were merged into one area: {'; '.join(merged[:4])}{more}.")
    if twice := [name for name, count in uses.items() if count > 1]:
        notes.append(
            f"Areas with one name and different codes were kept apart: {listing(twice)}."
        )
    return names, notes


def _split(spelling: Spelling) -> tuple[str, str]:
    """The name, in a form that spellings share, and the code."""
    name, code = _NOTE.sub("", spelling[0]) or spelling[0], spelling[1]
    if found := next(filter(None, (pattern.fullmatch(name) for pattern in _CODED)), None):
        name, code = found["name"], code or found["code"]
    text = unicodedata.normalize("NFKD", name.casefold().replace("&", " and "))
    text = re.sub(r"[\u0300-\u036f'’]|(?<=[a-z])\.", "", text)
    text = re.sub(r"\bsaint\b", "st", re.sub(r"[-–—_,/()]", " ", text))
    return " ".join(text.split()) or name, code.casefold().lstrip("0")


def _groups(cells: Mapping[Spelling, set[tuple[object, ...]]]) -> list[list[Spelling]]:
    """The spellings of each area."""
    by_name: dict[str, dict[str, list[Spelling]]] = defaultdict(lambda: defaultdict(list))
    for spelling in sorted(cells):
        name, code = _split(spelling)
        by_name[name][code].append(spelling)
    by_code: dict[str, list[list[Spelling]]] = defaultdict(list)
    for codes in by_name.values():
        if "" in codes and len(codes) > 2:
            raise InputError(
                f"'{codes[''][0][0]}' has no code in some rows, and could be any of "
                f"{listing(f'{s[0][0]} {s[0][1]}'.strip() for c, s in codes.items() if c)}. "
                "Give those rows their code."
            )
        if "" in codes and len(codes) == 2:
            uncoded = codes.pop("")
            next(iter(codes.values())).extend(uncoded)
        for code, spellings in codes.items():
            by_code[code] += _apart_by_accent(spellings, cells)
    groups = by_code.pop("", [])
    for code, named in by_code.items():
        # Under one code, a new name is the same area, unless both report the same year.
        in_column = any(spelling[1] for group in named for spelling in group)
        same = (in_column or len(code) > 4) and not _overlap(named, cells)
        groups += [[s for group in named for s in group]] if same else named
    return groups


def _apart_by_accent(
    spellings: list[Spelling], cells: Mapping[Spelling, set[tuple[object, ...]]]
) -> list[list[Spelling]]:
    """Names that differ by an accent are different places if both report the same year."""
    accented: dict[str, list[Spelling]] = defaultdict(list)
    for spelling in spellings:
        accented["".join(c for c in spelling[0].casefold() if not c.isascii())].append(
            spelling
        )
    parts = list(accented.values())
    return parts if _overlap(parts, cells) else [spellings]


def _overlap(
    groups: Iterable[Sequence[Spelling]], cells: Mapping[Spelling, set[tuple[object, ...]]]
) -> bool:
    held = [set().union(*(cells[spelling] for spelling in group)) for group in groups]
    return sum(map(len, held)) > len(set().union(*held))


def _awkwardness(spelling: Spelling) -> tuple[object, ...]:
    name = spelling[0]
    marked = any(pattern.fullmatch(name) for pattern in _CODED) or bool(_NOTE.search(name))
    return marked, name.isupper(), name.islower(), name.isascii(), not spelling[1], name
