"""The files that `estimate` reads beside the table, and those that it writes."""

import csv
import gzip
import io
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, TextIO

import pandas as pd

from chlamydia_book.datasets.authors import checksum
from chlamydia_book.datasets.counts import as_understood, keys
from chlamydia_book.errors import InputError
from chlamydia_book.estimation.analysis import Plan, Results
from chlamydia_book.estimation.findings import common_warnings
from chlamydia_book.estimation.summaries import MEASURES, RowDraws
from chlamydia_book.running.execute import progress_bar
from chlamydia_book.running.folders import whole_folder
from chlamydia_book.running.mappings import read_mapping
from chlamydia_book.running.report import write_report
from chlamydia_book.running.run import package_versions, write_json

ESTIMATE_FORMAT = 1  # the version of settings.json that this release writes
_FORMULA = re.compile("^(?=[-=+@])")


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


def conditions(texts: Sequence[str]) -> dict[str, list[str]]:
    """The values to keep under each header, from texts such as "Service=All"."""
    wanted = defaultdict(list)
    for text in texts:
        header, sign, value = (part.strip() for part in text.partition("="))
        if not header or not sign:
            raise InputError(f"--where '{text}' cannot be used. Write it like Service=All.")
        wanted[header].append(value)
    return dict(wanted)


def read_priors(path: Path | None) -> dict[str, Any]:
    """The changes to each method's priors."""
    return read_mapping(path) if path else {}


def write_estimates(
    plan: Plan,
    inputs: Sequence[Path],
    options: Mapping[str, Any],
    out: Path,
    report: Callable[[str], None],
    keep_draws: bool = False,
) -> Path:
    """Run the plan into the folder `out`, and return the page to open.

    settings.json records the checksums of the `inputs`, and those `options` that were given.
    """
    with whole_folder(out, "estimate") as draft, ExitStack() as stack:
        for line in [*plan.table.notes, *(f"Warning: {d}" for d in plan.table.doubts)]:
            report(line)
        settings = {
            "format_version": ESTIMATE_FORMAT,
            "data_checksums": {file.name: checksum(file) for file in inputs},
            "draws": plan.draws,
            "seed": plan.seed,
            "priors": plan.priors,
            "options": {name: value for name, value in options.items() if value},
            "package_versions": package_versions(),
        }
        bar = stack.enter_context(progress_bar())
        task = bar.add_task("Estimating", total=len(plan.table.frame) * len(plan.methods))
        kept = stack.enter_context(_draws_file(plan, draft)) if keep_draws else None

        def see(method: str, row: RowDraws) -> None:
            bar.advance(task)
            if kept:
                _write_draws(kept, method, row)

        results = plan.run(see)
        _write_table(as_understood(plan.table), draft / "counts.csv")
        _write_table(results.levels, draft / "estimates.csv")
        for name in ("changes", "trends", "pooled"):
            _write_table(getattr(results, name), draft / f"{name}.csv")
        write_json(draft / "settings.json", settings)
        failures = write_report(plan, results, draft)
    for line in _outcome(plan, results, failures):
        report(line)
    return out / "index.html"


def _outcome(plan: Plan, results: Results, failures: Sequence[str]) -> Iterator[str]:
    levels = results.levels
    missing, warned = levels["prevalence"].isna(), levels["warning"] != ""
    yield (
        f"Estimated {(~missing).sum():,} of {len(missing):,} rows. "
        f"Rows with a warning: {warned.sum():,}."
    )
    for name, summary in results.by_method.items():
        if summary.levels["prevalence"].isna().all():
            yield f"No row can be estimated by the {name} method:"
            reasons = common_warnings(summary, plan.table.frame)
            yield from (f"  {reason}" for reason in reasons[:3])
        yield from (f"Warning: {note}" for note in summary.notes[:5])
    yield from (f"Warning: {failure}" for failure in failures[:5])


@contextmanager
def _draws_file(plan: Plan, folder: Path) -> Iterator[TextIO]:
    with gzip.open(folder / "draws.csv.gz", "wt", 1, encoding="utf-8", newline="") as file:
        print(*keys(plan.table.frame), "method", "draw", *MEASURES, sep=",", file=file)
        yield file


def _write_draws(file: TextIO, method: str, row: RowDraws) -> None:
    if row.draws is None:
        return
    *area, sex, age = row.series
    labels = io.StringIO()
    names = [_FORMULA.sub("'", name) for name in area]
    csv.writer(labels, lineterminator="").writerow([*names, row.year, sex, age, method])
    start = labels.getvalue()
    lines = (
        f"{start},{draw},{prevalence:.7g},{incidence:.7g}\n"
        if prevalence == prevalence
        else f"{start},{draw},,\n"
        for draw, (prevalence, incidence) in enumerate(row.draws.T.tolist(), start=1)
    )
    file.write("".join(lines))


def _write_table(table: pd.DataFrame, path: Path) -> None:
    """Write a CSV file in which a spreadsheet keeps accents, and runs no area as a formula."""
    if "area" in table:
        table = table.assign(area=table["area"].map(lambda area: _FORMULA.sub("'", area)))
    plain = "area" not in table or all(map(str.isascii, table["area"]))
    table.to_csv(path, index=False, encoding="utf-8" if plain else "utf-8-sig")
