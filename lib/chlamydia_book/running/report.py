"""The page that goes with a set of estimates."""

import warnings
from collections.abc import Callable, Iterator
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure

from chlamydia_book import style
from chlamydia_book.datasets.counts import keys
from chlamydia_book.estimation import figures
from chlamydia_book.estimation.analysis import Method, Plan, Results

# A page stays readable; the CSV files have everything.
PLOTS = 6  # of each kind
TABLE_ROWS = 60


def write_report(plan: Plan, results: Results, folder: Path) -> None:
    """Write index.html and figures/."""
    (folder / "figures").mkdir()
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.filters["interval"] = _interval
    source = files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    with mpl.rc_context(style.SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a script that the font does not have
        sections = [_section(method, plan, results, folder) for method in plan.methods]
    page = environment.from_string(source).render(
        table=plan.table, keys=keys(plan.table.frame), seed=plan.seed, sections=sections
    )
    (folder / "index.html").write_text(page, encoding="utf-8", errors="replace")


def _section(method: Method, plan: Plan, results: Results, folder: Path) -> dict[str, Any]:
    levels, changes = (
        t[t["method"] == method.name] for t in (results.levels, results.changes)
    )
    estimated = levels.dropna(subset="prevalence")

    def saved(kind: str, draw: Callable[..., Figure], parts: Any) -> list[dict[str, str]]:
        plots = []
        for number, (title, rows) in enumerate(parts, start=1):
            path = f"figures/{method.name}-{kind}-{number}.png"
            draw(rows).savefig(folder / path)
            plots.append({"title": title, "path": path})
        return plots

    def excerpt(rows: pd.DataFrame) -> dict[str, Any]:
        return {"rows": rows.head(TABLE_ROWS).to_dict("records"), "total": len(rows)}

    def latest_first(rows: pd.DataFrame) -> pd.DataFrame:
        return rows.sort_values("year", ascending=False, kind="stable")

    diagnostics = results.diagnostics[method.name]
    if "r_hat" in diagnostics:
        diagnostics = diagnostics.sort_values("r_hat", ascending=False)
    return {
        "name": method.name,
        "draws": plan.draws[method.name],
        "priors": method.described(),
        "changed_priors": bool(plan.priors.get(method.name)),
        "area_count": estimated["area"].nunique() if "area" in levels else 1,
        "trends": saved(
            "trend", figures.trend, _largest_areas(estimated, plan.table.frame)
        ),
        "areas": saved("areas", figures.areas, _comparable_areas(estimated)),
        "levels": excerpt(latest_first(estimated)),
        "changes": excerpt(latest_first(changes)),
        "warnings": excerpt(levels[levels["warning"] != ""]),
        "missing": len(levels) - len(estimated),
        "diagnostics": excerpt(diagnostics.reset_index(names="area")),
    }


def _largest_areas(rows: pd.DataFrame, counts: pd.DataFrame) -> Iterator[Any]:
    if "area" not in rows:
        yield from [("", rows)] if len(rows) else []
        return
    tests = counts[counts["area"].isin(rows["area"])].groupby("area")["tests"].sum()
    for area in tests.nlargest(PLOTS).index:
        yield area, rows[rows["area"] == area]


def _comparable_areas(rows: pd.DataFrame) -> Iterator[Any]:
    """For each age group, the latest year in which two or more areas have an estimate."""
    for group in figures.by_age(rows["age_group"])[:PLOTS] if "area" in rows else []:
        aged = rows[rows["age_group"] == group]
        if years := [
            year for year, n in aged.groupby("year")["area"].nunique().items() if n > 1
        ]:
            yield f"Ages {group}, {years[-1]}", aged[aged["year"] == years[-1]]


def _interval(row: dict[str, Any], measure: str, sign: str = "") -> str:
    middle, low, high = (
        f"{100 * row[measure + end]:{sign}z.2f}".replace("-", "−")
        for end in ("", "_low", "_high")
    )
    return f"{middle} ({low} to {high})"
