"""The job of each column of a table, from its header or, failing that, from its cells."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from chlamydia_book.datasets.reshaping import labels, periods
from chlamydia_book.datasets.reshaping.blocks import (
    Row,
    is_number,
    is_run_of_ages,
    reads_as,
)
from chlamydia_book.datasets.reshaping.labels import SEVERAL, TOTAL, UNKNOWN
from chlamydia_book.datasets.reshaping.vocabulary import (
    DESCRIBED,
    GIVEN,
    MEASURES,
    WITHHELD,
    Vocabulary,
)
from chlamydia_book.datasets.tables import cells
from chlamydia_book.datasets.tables.headers import HOW_TO_MAP
from chlamydia_book.errors import InputError

KIND_OF = {"year": "year", "sex": "sex", "age_group": "age", "period": "period"}


@dataclass
class Columns:
    """A table's columns by job. Each is given by its position."""

    titles: Sequence[str]
    keys: dict[str, int] = field(default_factory=dict)  # year, sex, age_group, period, code
    areas: list[int] = field(default_factory=list)  # together they name the area
    descriptors: list[int] = field(
        default_factory=list
    )  # cells name a measure or a disease
    values: dict[int, dict[str, Any]] = field(default_factory=dict)  # with their labels

    @property
    def unused(self) -> list[int]:
        """The columns that have no job."""
        used = {*self.keys.values(), *self.areas, *self.descriptors, *self.values}
        return [index for index in range(len(self.titles)) if index not in used]


def assign(
    titles: Sequence[str], rows: Sequence[Row], words: Vocabulary, place: str
) -> Columns:
    """Give each column its job. `place` names the header in a refusal."""
    found = Columns(titles)
    held = [{row.texts[index] for row in rows} for index in range(len(titles))]
    claims: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for index, title in enumerate(titles):
        job = words.job(title)
        if job and job[0] not in MEASURES and _bears_out(*job, held[index], words):
            claims[job[0]].append((job[1], index))
    for role in (*KIND_OF, WITHHELD):
        if claims[role]:
            found.keys[role] = _only(claims[role], role, titles, place)
    found.areas = _area_columns(
        claims["area"] or claims["name"] * bool(claims["code"]), rows
    )
    found.descriptors = [index for _, index in claims["measure"] + claims["disease"]]
    _assign_values(found, held, words, place)
    for index in found.unused:
        _assign_by_cells(found, index, held[index], words)
    _refuse_strays(found, held, words, place)
    codes = [index for _, index in claims["code"] if index in found.unused]
    if codes and found.areas:
        found.keys["code"] = max(codes, key=lambda index: len(held[index]))
    elif len(codes) == 1 and len(held[codes[0]]) < len(rows):
        found.areas = codes
    if not found.values and not found.areas:  # the columns of numbers may be areas
        across = [i for i in found.unused if titles[i] and _is_numeric(held[i])]
        found.values = {i: {"area": titles[i]} for i in across if len(across) > 1}
    return found


def _refuse_strays(
    found: Columns, held: Sequence[set[str]], words: Vocabulary, place: str
) -> None:
    """Refuse to pass over a column that seems to be one more year, sex or age of the table."""
    if not (
        kinds := {k for said in found.values.values() for k in said}
        & {"year", "sex", "age"}
    ):
        return
    kinds |= {"measure"} & {kind for said in found.values.values() for kind in said}
    known = {kind: {said.get(kind) for said in found.values.values()} for kind in kinds}
    for index in found.unused:
        said = words.labels(found.titles[index]).said
        alike = kinds <= set(said) and not {"change", "rate"} & set(said)
        new = any(
            said.get(kind) not in {*known[kind], SEVERAL} for kind in kinds - {"measure"}
        )
        if alike and new and _is_numeric(held[index]):
            raise InputError(
                f"{place}: the header '{found.titles[index][:60]}' is like its neighbours', "
                "but has words that were not understood. Word it as they are, or remove the column."
            )


def _bears_out(role: str, rank: int, texts: set[str], words: Vocabulary) -> bool:
    """Whether a column's cells are what its header suggests."""
    if role == WITHHELD:
        return all(text.partition(":")[0] in ("", *MEASURES) for text in texts)
    if role == "disease":
        return any(
            {"disease", "infection"} & set(words.labels(text).said) for text in texts
        )
    if rank < DESCRIBED or role in ("code", "period"):
        return any(texts) or rank < DESCRIBED
    if role in ("year", "sex", "age_group"):
        dated = role == "year" and periods.dated(map(cells.plain, texts))
        return bool(dated) or any(reads_as(role, text) for text in texts)
    return any(texts) and not _is_numeric(texts)


def _is_numeric(texts: set[str]) -> bool:
    return any(map(is_number, texts)) and all(
        is_number(t) or cells.withheld(t) for t in texts
    )


def _only(
    claims: Sequence[tuple[int, int]], job: str, titles: Sequence[str], place: str
) -> int:
    best = [index for rank, index in claims if rank == min(claims)[0]]
    if len(best) > 1 and job == "period":  # a month beside its quarter
        return next((i for i in best if "month" in titles[i].lower()), best[-1])
    if len(best) > 1:
        names = " and ".join(repr(titles[index][:60]) for index in best[:4])
        raise InputError(
            f"{place}: {names} could each be '{job}'. {HOW_TO_MAP.format(job)}"
        )
    return best[0]


def _area_columns(claims: Sequence[tuple[int, int]], rows: Sequence[Row]) -> list[int]:
    """The finest of the columns that name places, with another if its names repeat."""
    places = [index for _, index in sorted(claims)]
    if len(places) < 2 or min(claims)[0] <= GIVEN + 1:
        return places[:1]

    def count(chosen: Sequence[int]) -> int:
        return len({tuple(row.texts[i] for i in chosen) for row in rows})

    chosen = [max(places, key=lambda index: count([index]))]
    for index in places:
        if count([*chosen, index]) > count(chosen):
            chosen.append(index)
    return chosen


def _assign_values(
    found: Columns, held: Sequence[set[str]], words: Vocabulary, place: str
) -> None:
    rivals: dict[Any, list[tuple[int, int]]] = defaultdict(list)
    offers = list(_value_columns(found, held, words))
    in_rows = {KIND_OF[role] for role in found.keys if role in KIND_OF}
    for index, rank, said in offers:
        if not in_rows & set(said):
            units = {"count", "value", "thousands", "total"} if "measure" in said else set()
            same = {
                k: v for k, v in said.items() if k not in units and v != labels.CHLAMYDIA
            }
            rivals[frozenset(same.items())].append((rank, index))
            found.values[index] = said
    for same, claims in rivals.items():
        job = dict(same).get("measure", "diagnoses")
        if job in MEASURES and not {TOTAL, UNKNOWN, labels.OTHER, True} & set(
            dict(same).values()
        ):
            kept = _only(claims, job, found.titles, place)
        else:
            kept = min(claims)[1]
        for _, index in claims:
            if index != kept:
                del found.values[index]
    _place_totals(found.values)
    if any("count" in said and "measure" not in said for said in found.values.values()):
        plain = ({"value"}, {"rate"})  # beside a count, these hold the rate that it gives
        found.values = {
            i: said for i, said in found.values.items() if set(said) not in plain
        }


def _value_columns(
    found: Columns, held: Sequence[set[str]], words: Vocabulary
) -> Iterator[tuple[int, int, dict[str, Any]]]:
    """Each column that could hold numbers, with its rank and its header's labels."""
    numbers = [title for title in found.titles if title.isdecimal() and len(title) < 4]
    for index in found.unused:
        title = found.titles[index]
        job, header = words.job(title), words.labels(title)
        said = dict(header.said)
        wordy = not any(is_number(t) or cells.withheld(t) for t in held[index] if t)
        if wordy and any(
            {"disease", "measure"} & set(words.labels(t).said) for t in held[index]
        ):
            continue
        if job and job[0] in MEASURES:
            units = {
                k: v for k, v in said.items() if k in ("rate", "base", "thousands", "value")
            }
            units = {} if job[0] == "sexually_active" else units
            of_tests = (
                "base" in units and labels.parse(title).said.get("measure") == "positivity"
            )
            yield index, job[1], {"measure": "positivity" if of_tests else job[0], **units}
        elif title in numbers and is_run_of_ages(numbers):
            yield index, DESCRIBED, {"age": str(int(title))}
        elif _names_numbers(header) and not (wordy and any(held[index])):
            if "infection" in said and said.pop("infection") and "disease" not in said:
                said["disease"] = labels.OTHER
            if said.get("disease") == SEVERAL:
                said["disease"] = labels.OTHER
            if said.get("measure") == "sexually_active":
                continue  # it may be a number of people, and not a share
            yield index, DESCRIBED, said
        elif isinstance(header.said.get("year"), int) and reads_as("year", title):
            yield index, DESCRIBED, labels.read_year(title)


def _names_numbers(header: labels.Labels) -> bool:
    said = header.said
    several = any(value == SEVERAL for kind, value in said.items() if kind != "disease")
    return header.complete and not several and "change" not in said


def _place_totals(values: Mapping[int, dict[str, Any]]) -> None:
    """A header such as "tests.total" is a total of whatever its neighbours are split by."""
    split = {kind for said in values.values() for kind in said} & set(KIND_OF.values())
    for said in values.values():
        words = [word for word in (UNKNOWN, TOTAL) if said.pop(word, False)]
        alike = [s for s in values.values() if s.get("measure") == said.get("measure")]
        lacking = {kind for each in alike for kind in each if kind in split} - set(said)
        # With no such word, "Tests" beside "Tests, men" is a total all the same.
        for kind in lacking - {"period"}:
            said[kind] = words[0] if words else TOTAL
        if words and not said:
            said["count"] = True


def _assign_by_cells(
    found: Columns, index: int, texts: set[str], words: Vocabulary
) -> None:
    """A job for a column whose header was not understood, if all its cells point to one."""
    filled = {text for text in texts if text}
    named = {text for text in filled if not labels.IS_TOTAL.fullmatch(labels.bare(text))}
    named = {text for text in named if not labels.IS_UNKNOWN.fullmatch(labels.bare(text))}
    if not named or len(named) > 2000:
        if named and not found.titles[index] and not found.areas and not _is_numeric(named):
            found.areas = [index]
        return
    across = {kind for said in found.values.values() for kind in said}
    for role in ("sex", "year", "age_group"):
        numbers = role != "year" and all(map(is_number, named))
        free = role not in found.keys and KIND_OF[role] not in across
        if free and not numbers and all(reads_as(role, text) for text in named):
            found.keys[role] = index
            return
    said = [words.labels(text) for text in named]
    needed = any("measure" not in each for each in found.values.values())
    diseases = sum(bool({"disease", "infection"} & set(each.said)) for each in said)
    measures = sum("measure" in each.said for each in said)
    if all(each.complete and set(each.said) == {"period"} for each in said):
        found.keys.setdefault("period", index)
    elif all(map(is_number, named)):
        return
    elif (
        ("" not in texts and 2 * diseases >= len(said))
        or (needed and 2 * measures >= len(said))
        or all(each.complete for each in said)
    ):
        found.descriptors.append(index)
    elif not found.titles[index] and not found.areas:
        found.areas = [index]
