"""Published numbers beside ours, and the verdicts that follow from them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import pandas as pd

REPRODUCED = "reproduced"
DIFFERS = "differs"
CALIBRATED = "calibrated"
NOT_CHECKABLE = "not checkable"
NOT_APPLICABLE = "not applicable"
VERDICTS = (REPRODUCED, DIFFERS, CALIBRATED, NOT_CHECKABLE, NOT_APPLICABLE)

RESULT = "result"  # an output of the model or the fit
REPEAT = "repeat"  # a result already counted: a multiple, its limits, or another method's
INPUT = "input"  # a check of data or tables, or reached by feeding in the paper's answer
KINDS = (RESULT, REPEAT, INPUT)

COLUMNS = "chapter claim source published reproduced tolerance verdict note kind".split()  # noqa: SIM905


@dataclass(frozen=True)
class Claim:
    """One published number and our value for it, both in the unit that `claim` names."""

    claim: str
    source: str  # where it is printed
    published: float = math.nan
    reproduced: float = math.nan
    tolerance: float = math.nan  # absolute
    note: str = ""
    explanation: str = ""  # shown only if the numbers differ
    fitted: bool = False  # the published number was a target of our fit
    missing: str = ""  # what we would need in order to check it
    kind: str = RESULT

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise ValueError(f"The kind of '{self.claim}' must be one of {KINDS}.")

    def verdict(self, applicable: bool = True) -> str:
        """The verdict. `applicable` is false once parameters or data have been changed."""
        if not applicable:
            return NOT_APPLICABLE
        if self.missing:
            return NOT_CHECKABLE
        # The last factor keeps a gap of exactly one tolerance from failing on rounding.
        if not abs(self.reproduced - self.published) <= self.tolerance * (1 + 1e-9):
            return DIFFERS
        return CALIBRATED if self.fitted else REPRODUCED

    def remark(self, applicable: bool = True) -> str:
        """What a reader should know beside the verdict."""
        verdict = self.verdict(applicable)
        if verdict == NOT_APPLICABLE:
            return ""
        reason = {NOT_CHECKABLE: self.missing, DIFFERS: self.explanation or "Unexplained."}
        return f"{reason.get(verdict, '')} {self.note}".strip()


def score(chapter: str, claims: Iterable[Claim], applicable: bool = True) -> pd.DataFrame:
    """The scorecard's rows for one chapter."""
    rows = [
        (
            chapter,
            claim.claim,
            claim.source,
            float(claim.published),
            float(claim.reproduced),
            float(claim.tolerance),
            claim.verdict(applicable),
            claim.remark(applicable),
            claim.kind,
        )
        for claim in claims
    ]
    return pd.DataFrame(rows, columns=COLUMNS)


def tally(rows: pd.DataFrame) -> dict[str, int]:
    """How many results have each verdict. Repeats and inputs are not counted."""
    verdicts = rows.loc[rows["kind"] == RESULT, "verdict"]
    return {verdict: int((verdicts == verdict).sum()) for verdict in VERDICTS}


def from_table(published: pd.DataFrame, ours: Mapping[str, float]) -> list[Claim]:
    """Claims from a table of printed numbers, each matched to our value by its `name`.

    The other columns are fields of Claim, and may be blank. A row that says what is
    `missing` needs no value of ours.
    """
    claims = []
    for row in published.to_dict("records"):
        name = row.pop("name")
        fields = {field: value for field, value in row.items() if pd.notna(value)}
        value = math.nan if "missing" in fields else ours[name]
        claims.append(Claim(**fields, reproduced=value))
    return claims
