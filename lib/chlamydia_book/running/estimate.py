"""The files that `estimate` reads beside the table, and those that it writes."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from chlamydia_book.datasets.authors import checksum
from chlamydia_book.errors import InputError
from chlamydia_book.estimation.analysis import Plan
from chlamydia_book.running.execute import progress_bar
from chlamydia_book.running.folders import whole_folder
from chlamydia_book.running.report import write_report
from chlamydia_book.running.run import package_versions, write_json
from chlamydia_book.running.values import read_mapping

ESTIMATE_FORMAT = 1  # the version of settings.json that this release writes


def column_names(texts: Sequence[str]) -> dict[str, str]:
    """Our name to the user's header, from texts such as "tests=Specimens"."""
    pairs = [[part.strip() for part in text.split("=", 1)] for text in texts]
    for text, pair in zip(texts, pairs, strict=True):
        if len(pair) < 2 or not all(pair) or [p[0] for p in pairs].count(pair[0]) > 1:
            raise InputError(
                f"--column '{text}' cannot be used. Name each column once, as in "
                "tests=Specimens."
            )
    return {name: header for name, header in pairs}  # noqa: C416


def read_priors(path: Path | None) -> dict[str, Any]:
    """The changes to each method's priors."""
    return read_mapping(path) if path else {}


def write_estimates(
    plan: Plan, file: Path, out: Path, report: Callable[[str], None]
) -> Path:
    """Run the plan into the folder `out`, and return the page to open."""
    with whole_folder(out, "estimate") as draft, progress_bar() as bar:
        for note in plan.table.notes:
            report(note)
        settings = {
            "format_version": ESTIMATE_FORMAT,
            "data_checksums": {file.name: checksum(file)},
            "draws": plan.draws,
            "seed": plan.seed,
            "priors": plan.priors,
            "package_versions": package_versions(),
        }
        task = bar.add_task("Estimating", total=len(plan.table.frame) * len(plan.methods))
        results = plan.run(lambda rows: bar.advance(task, rows))
        _write_table(results.levels, draft / "estimates.csv")
        _write_table(results.changes, draft / "changes.csv")
        write_json(draft / "settings.json", settings)
        write_report(plan, results, draft)
    missing, warned = results.levels["prevalence"].isna(), results.levels["warning"] != ""
    report(
        f"Estimated {(~missing).sum():,} of {len(missing):,} rows. "
        f"Rows with a warning: {warned.sum():,}."
    )
    return out / "index.html"


def _write_table(table: pd.DataFrame, path: Path) -> None:
    """Write a CSV file in which a spreadsheet keeps accents, and runs no area as a formula."""
    if "area" in table:
        table = table.assign(area=table["area"].str.replace("^(?=[-=+@])", "'", regex=True))
    plain = "area" not in table or all(map(str.isascii, table["area"]))
    table.to_csv(path, index=False, encoding="utf-8" if plain else "utf-8-sig")
