"""A licensed user's Natsal-3 file (UK Data Service study 7799), in Stata's format or as CSV.

The rules are those of Lewis and White's scripts. They go by value labels, and have been tested
on invented records only.
"""

import itertools
import re
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path

import pandas as pd

from chlamydia_book.datasets import tables
from chlamydia_book.datasets.tables import Column, Kind, Problem, Reading, cells, files
from chlamydia_book.errors import InputError
from chlamydia_book.lewis2020.respondents import REASONS

NO_ANSWER = ""
_SEXES = {"male": "men", "female": "women"}
_REASONS = {reason.casefold(): reason for reason in REASONS}
_DIAGNOSED = "less than 1 year ago"
_GROUP = r"^(0|1|2\+) new "  # as in "2+ new het.&/or sam. partners in last year"
_NO_PARTNER_COUNT = 9999


def _label(text: str) -> str:
    label = cells.plain(text)
    # Natsal's negative codes mean "not applicable", whether or not they are labelled.
    unanswered = re.fullmatch(r"not applicable|not answered|na|\.[a-z]?|-\d+", label)
    return NO_ANSWER if unanswered else label


def _partner_count(text: str) -> str:
    return re.sub(r"^9[,. ]999$", str(_NO_PARTNER_COUNT), _label(text))


_LABEL = Kind(_label, blank=NO_ANSWER)
_LABELLED = ("rsex", "agrp", "totnewy3", "whnchlam", "chlmtest", "chltstwy", "chtstwy1")
_DESIGN = ("stratagrp3", "psu_scrm")
COLUMNS = (
    *(Column(name, _LABEL) for name in _LABELLED),
    # A number, but an export may give the label of its missing-value code.
    Column("totlife", Kind(_partner_count, blank=NO_ANSWER)),
    Column("total_wt", tables.COUNT),
    *(Column(name, tables.TEXT, required=False) for name in _DESIGN),
)
_NAMES = {column.name for column in COLUMNS}


def holds_records(path: Path, names: Mapping[str, str]) -> bool:
    """Whether a file has a row for each respondent, judging by its format and its headers."""
    if _is_stata(path) or _NAMES & set(names):
        return True
    return any(
        len(_NAMES & {cells.plain(cells.text_of(cell)) for cell in row}) > 2
        for grid in files.file_grids(path, None, None)
        for _, row in itertools.islice(grid.rows(), files.TITLE_ROWS)
    )


def read_respondents(
    path: Path, names: Mapping[str, str]
) -> tuple[pd.DataFrame, list[str]]:
    """The table that lewis2020.respondents describes, and notes on who was left out."""
    source = _stata_columns(path, names) if _is_stata(path) else path
    rows = tables.read_table(
        source, COLUMNS, Reading(names=names), _problems, path.name
    ).frame

    positive = rows["whnchlam"] == _DIAGNOSED
    denied = rows["chlmtest"] == "no"  # outranks a diagnosis
    tested = ~denied & ((rows["chlmtest"] == "yes") | positive)
    group = rows["totnewy3"].str.extract(_GROUP, expand=False)
    partners = pd.to_numeric(rows["totlife"], errors="coerce").fillna(_NO_PARTNER_COUNT)
    conditions = {
        "aged 16-24 (agrp)": rows["agrp"] == "16-24",
        "sexually experienced (totlife)": ~partners.isin([0, _NO_PARTNER_COUNT]),
        "with a number of new partners (totnewy3)": group.notna(),
        "known to be tested or not (chlmtest)": tested | denied,
    }
    kept, steps = pd.Series(True, rows.index), []
    for words, condition in conditions.items():
        kept &= condition
        steps.append(f"{kept.sum():,} {words}")
    notes = [
        f"Respondents kept at each step: {len(rows):,} in the file, {', '.join(steps)}."
    ]
    if not (kept & tested & positive).any():
        raise InputError(
            f"{path.name}: nobody in the analysis has whnchlam '{_DIAGNOSED}'. {notes[0]} "
            "Check that the file has the archive's value labels."
        )
    designed = set(_DESIGN) <= set(rows)
    if not designed:
        notes.append(
            f"The file lacks {' or '.join(_DESIGN)}, so the intervals of positivity ignore "
            "strata and clusters."
        )
    reason = rows["chltstwy"].where(rows["chltstwy"] != NO_ANSWER, rows["chtstwy1"])
    if unexplained := (kept & tested & (reason == NO_ANSWER)).sum():
        notes.append(
            f"Of {(kept & tested).sum():,} tests, {unexplained:,} had no reason in chltstwy or "
            "chtstwy1. They count as other tests, and not as screens."
        )
    people = pd.DataFrame(
        {
            "sex": rows["rsex"].map(_SEXES),
            "group": group.where(kept),
            "weight": rows["total_wt"],
            "tested": tested,
            "positive": tested & positive,
            "reason": reason.map(_REASONS).fillna(NO_ANSWER),
            "stratum": rows["stratagrp3"] if designed else 0,
            "cluster": rows["psu_scrm"] if designed else rows.index,
        }
    )
    return people, notes


def _problems(rows: pd.DataFrame) -> Iterator[Problem]:
    """Each wrong label is reported once, however many thousand respondents have it."""
    closed = {"rsex": list(_SEXES), "chltstwy": list(_REASONS), "chtstwy1": list(_REASONS)}
    for name in _LABELLED:
        for number, label in rows[name].drop_duplicates().items():
            if re.fullmatch(r"[\d.]+", label):
                text = f"'{label}' is a code. Export value labels, or give the Stata file."
                yield Problem(number, name, text)
            elif name in closed and label not in closed[name] and (label or name == "rsex"):
                text = (
                    f"'{label}' is not one of Natsal-3's labels: {'; '.join(closed[name])}."
                )
                yield Problem(number, name, text)
    for number, label in rows["totlife"].drop_duplicates().items():
        if not re.fullmatch(r"(\d+(\.0*)?)?", label):
            text = (
                f"'{label}' is not a whole number. Write {_NO_PARTNER_COUNT} if not known."
            )
            yield Problem(number, "totlife", text)
    for number in rows.index[rows["total_wt"].isna()]:
        yield Problem(
            number, "total_wt", "the weight is missing. Give it, or remove the row."
        )


def _is_stata(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            start = file.read(11)
    except OSError:
        return False  # the table reader says why
    # Before Stata 13 a file began with its version, its byte order and a 1.
    return bool(re.match(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01", start))


def _stata_columns(path: Path, names: Mapping[str, str]) -> pd.DataFrame:
    """The wanted variables: labels where the rules go by label, and numbers elsewhere."""
    ours = {names.get(name, name).casefold(): name for name in _NAMES}
    try:
        with warnings.catch_warnings(action="ignore"):  # about the encoding of other labels
            with pd.read_stata(path, iterator=True) as reader:
                variables = list(reader.variable_labels())
            wanted = [v for v in variables if v.casefold() in ours] or variables[:20]
            frame = pd.read_stata(path, columns=wanted, convert_categoricals=False)
            if labelled := [v for v in wanted if ours.get(v.casefold()) in _LABELLED]:
                frame[labelled] = pd.read_stata(path, columns=labelled).astype(object)
    except Exception as error:  # a damaged file fails in many ways inside pandas
        raise InputError(
            f"{path.name} cannot be read as a Stata file ({' '.join(str(error).split())[:200]}). "
            "Download it again, or export it as CSV with value labels."
        ) from None
    return frame
