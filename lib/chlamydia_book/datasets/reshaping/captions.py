"""What a sheet's title and captions say about the tables below them."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from chlamydia_book.datasets.reshaping.blocks import Sheet
from chlamydia_book.datasets.reshaping.labels import (
    CHLAMYDIA,
    SEVERAL,
    TOTAL,
    UNKNOWN,
    without_numbering,
)
from chlamydia_book.datasets.reshaping.vocabulary import Vocabulary
from chlamydia_book.datasets.tables import cells

_KINDS = ("year", "sex", "age", "measure", "disease", "thousands")
# What such a line says is about the document, and not about the numbers.
_ABOUT = re.compile(
    r"\b(?:publish|publicat|updat|releas|extract|access|download|copyright|creat|generat"
    r"|version|worksheet|contact|further|as of|as at|exclud)|©|https?:"
    r"|^(?:source|(?:foot)?note|sep=)"
)


def contexts(sheet: Sheet, words: Vocabulary) -> list[dict[str, Any]]:
    """For each block, the labels that its captions, the title or the sheet's name give it."""
    lines = [_describing(block.captions) for block in sheet.blocks]
    own = [_said(captions, words) for captions in lines[1:]]
    varying = {
        kind for said in own for kind in said
    }  # so not inherited from the first table
    title = _said(lines[0], words, nearest=varying)
    named = words.labels(sheet.grid.sheet)
    if named.complete:
        title = {k: v for k, v in named.said.items() if k in (*_KINDS, "period")} | title
    if "measure" in varying:
        varying |= {"rate", "base", "thousands"}
    shared = {
        kind: value
        for kind, value in title.items()
        if kind not in {*varying, TOTAL, UNKNOWN}
    }
    found = [title]
    for before, block, said in zip(sheet.blocks, sheet.blocks[1:], own, strict=False):
        # A heading within a table adds to that table's caption, and replaces the last heading.
        within = block.header == before.header
        inherited = found[-1] if within and not {TOTAL, UNKNOWN} & set(said) else shared
        if "measure" in said:
            inherited = {k: v for k, v in inherited.items() if k not in ("rate", "base")}
        if "year" in said:
            inherited = {k: v for k, v in inherited.items() if k != "period"}
        found.append(inherited | said)
    for said, name in zip(found, _differences(lines, words), strict=True):
        for word in (UNKNOWN, TOTAL):
            if said.pop(word, False):
                said |= {
                    kind: word for kind in varying & {"sex", "age"} if kind not in said
                }
        if "period" not in varying:
            said.pop("own period", None)
        said["caption"] = name
    return [{k: v for k, v in said.items() if v != SEVERAL} for said in found]


def _describing(lines: Sequence[str]) -> list[str]:
    plain = ((line, cells.plain(line)) for line in lines)
    kept = [
        line for line, text in plain if not _ABOUT.search(text) and text[0] not in "*†‡["
    ]
    return [without_numbering(line.lstrip("# ")) for line in kept]


def _said(
    lines: Sequence[str], words: Vocabulary, nearest: set[str] | None = None
) -> dict[str, Any]:
    """The labels of some lines. Where they disagree the last stands, if it is a caption."""
    found: dict[str, Any] = {}
    for line in lines:
        said = dict(words.labels(line).said)
        if said.get("disease") == SEVERAL:
            del said["disease"]
        if not (words.labels(line).complete or re.search(r"(?i)\bage|year|\byrs", line)):
            said.pop("age", None)
        rates_only = "rate" in said and not ("count" in said or " and rate" in line.lower())
        if "measure" in said or rates_only:
            found = {k: v for k, v in found.items() if k not in ("rate", "base")}
            found |= {k: said[k] for k in ("rate", "base") if k in said and rates_only}
        if "period" in said and "year" in said:
            found["period"] = said["period"]
        elif "period" in said and words.labels(line).complete:
            found |= {"period": said["period"], "own period": True}
        found |= {word: word in said for word in (TOTAL, UNKNOWN)}
        for kind in set(_KINDS) & set(said):
            last_stands = nearest is None or kind in nearest or kind == "measure"
            if last_stands or found.get(kind, SEVERAL) in (SEVERAL, said[kind]):
                found[kind] = said[kind]
            else:
                found[kind] = CHLAMYDIA if kind == "disease" else SEVERAL
    return {kind: value for kind, value in found.items() if value is not False}


def _differences(lines: Sequence[Sequence[str]], words: Vocabulary) -> list[str]:
    """The words by which each block's caption differs from the others, less any labels."""
    last = [_unlabelled(captions[-1], words) if captions else [] for captions in lines]
    if len({tuple(each) for each in last}) < 2 or not all(last):
        return [""] * len(last)
    shortest = min(map(len, last))

    def common(parts: Sequence[Sequence[str]], most: int) -> int:
        return next((n for n in range(most) if len({p[n] for p in parts}) > 1), most)

    start = common(last, shortest - 1)
    end = common([each[::-1] for each in last], shortest - start - 1)
    # "North East" and "South East" share a word that is part of the name.
    while (
        start
        and last[0][start - 1].istitle()
        and start > 1
        and last[0][start - 1][-1].isalpha()
    ):
        start -= 1
    while (
        end
        and last[0][-end].istitle()
        and all(each[-end - 1][-1].isalpha() for each in last)
    ):
        end -= 1
    return [" ".join(each[start : len(each) - end]).strip(" ,.:;-–") for each in last]


def _unlabelled(caption: str, words: Vocabulary) -> list[str]:
    def is_label(word: str) -> bool:
        said: Mapping[str, Any] = words.labels(word).said
        return words.labels(word).complete and not {"count", "value"} & set(said)

    kept = [
        word for word in re.sub(r"\d+ to \d+", "", caption).split() if not is_label(word)
    ]
    return kept if words.labels(caption).rest else []
