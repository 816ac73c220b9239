"""What a finished chapter leaves in its notebook for the scorecard and the run's files."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from chlamydia_book import scorecard

# Records ride in the metadata of outputs, which is saved with the notebook but not shown.
KEY = "chlamydia_book"


@dataclass(frozen=True)
class Record:
    """A chapter's inputs and results, in types that JSON can hold."""

    chapter: str
    parameters: dict[str, Any]
    checksums: dict[str, str]
    notices: list[str]  # Markdown, for the top of the page
    results: dict[str, float]
    rows: list[dict[str, Any]]
    warnings: list[str] = field(default_factory=list)  # poor fits and failed diagnostics

    def scorecard(self) -> pd.DataFrame:
        """The chapter's rows of the scorecard."""
        numeric = dict.fromkeys(["published", "reproduced", "tolerance"], float)
        rows = [
            {"kind": scorecard.RESULT} | row for row in self.rows
        ]  # older runs have none
        return pd.DataFrame(rows, columns=scorecard.COLUMNS).astype(numeric)


def marked_outputs(notebook: Mapping[str, Any], kind: str) -> Iterator[tuple[Any, Any]]:
    """Each output that carries a "figure", "explorer", "answer" or "record", and that mark."""
    for cell in notebook["cells"]:
        for output in cell.get("outputs", []):
            if kind in (marks := output.get("metadata", {}).get(KEY, {})):
                yield marks[kind], output


def read_record(notebook: Mapping[str, Any]) -> Record:
    """The record of an executed chapter."""
    for fields, _ in marked_outputs(notebook, "record"):
        return Record(**fields)
    raise RuntimeError("The notebook holds no results: it was not executed to its end.")
