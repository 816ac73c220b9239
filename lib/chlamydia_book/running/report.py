"""The page that goes with a set of estimates."""

import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure

from chlamydia_book import style
from chlamydia_book.datasets.counts import keys, wholes
from chlamydia_book.estimation import assumptions, figures, findings
from chlamydia_book.estimation.analysis import Plan, Results
from chlamydia_book.estimation.results import TARGETING
from chlamydia_book.running import sketches

# A page stays readable; the CSV files have everything.
PLOTS = 6  # of each kind; beyond that, every area gets a sketch
TABLE_ROWS = 60


def write_report(plan: Plan, results: Results, folder: Path) -> list[str]:
    """Write index.html and figures/. Return the failures of any fit."""
    (folder / "figures").mkdir()
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.filters |= {"interval": _interval, "stroke": sketches.stroke}
    source = files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    sums = wholes(plan.table.frame)
    methods = sorted(plan.methods, key=lambda method: method.name != TARGETING)
    with mpl.rc_context(style.SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a script that the font does not have
        sections = [_section(method, plan, results, sums, folder) for method in methods]
    answers = {section["name"]: section["answers"] for section in sections}
    page = environment.from_string(source).render(
        table=plan.table,
        keys=keys(plan.table.frame),
        seed=plan.seed,
        sections=sections,
        wholes=sorted(sums),
        areas=sorted(
            {a for found in answers.values() for a in found},
            key=lambda a: (a not in sums, a),
        ),
        disagreements=list(findings.disagreements(answers)),
    )
    (folder / "index.html").write_text(page, encoding="utf-8", errors="replace")
    return [f"{s['name']}: {failure}" for s in sections for failure in s["failures"]]


def _section(
    method: Any, plan: Plan, results: Results, sums: set[str], folder: Path
) -> dict[str, Any]:
    summary = results.by_method[method.name]
    levels, changes = (
        t[t["method"] == method.name] for t in (results.levels, results.changes)
    )
    estimated = levels.dropna(subset="prevalence")
    parts = estimated[~estimated["area"].isin(sums)] if sums else estimated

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

    diagnostics = summary.diagnostics
    if "r_hat" in diagnostics:
        diagnostics = diagnostics.sort_values("r_hat", ascending=False)
    priors, defaults = method.described(), type(method)({}).described()
    answers = findings.answers(method.name, summary, levels)
    failures = list(findings.failed_fits(summary))
    said = " ".join([*failures, *plan.table.doubts, *summary.notes])
    ages = figures.by_age(estimated["age_group"])
    return {
        "name": method.name,
        "draws": plan.draws[method.name],
        "answers": answers,
        "leading": [a for area, a in answers.items() if area in sums or len(answers) == 1],
        "directions": Counter(
            a.direction for area, a in answers.items() if area not in sums
        ),
        "highest_and_lowest": _extremes(
            {a: v for a, v in answers.items() if a not in sums}
        ),
        "failures": failures,
        "cautions": [
            *summary.notes,
            *findings.common_warnings(summary, plan.table.frame, said),
        ],
        "assumptions": summary.assumptions or _assumed(method.name, priors, defaults, plan),
        "priors": priors,
        "changed_priors": [name for name in priors if priors[name] != defaults.get(name)],
        "trends": saved(
            "trend", figures.trend, _largest_areas(estimated, plan.table.frame)
        ),
        "ages": ages,
        "sketches": _sketches(estimated, ages) if len(answers) > PLOTS else {},
        "areas": saved("areas", figures.areas, _comparable_areas(parts)),
        "levels": excerpt(latest_first(estimated)),
        "changes": excerpt(latest_first(changes)),
        "warnings": excerpt(levels[levels["warning"] != ""]),
        "missing": len(levels) - len(estimated),
        "diagnostics": excerpt(diagnostics.reset_index(names="area")),
    }


def _assumed(
    name: str, priors: Mapping[str, str], defaults: Mapping[str, str], plan: Plan
) -> list[str]:
    if name == "pathway":
        return list(assumptions.pathway(priors, defaults))
    return (
        []
        if name == TARGETING
        else list(assumptions.steady_state(priors, defaults, plan.table.frame))
    )


def _extremes(answers: Mapping[str, findings.Answer]) -> list[findings.Answer]:
    """The lowest and the highest, of the areas that have the commonest year and groups."""
    alike = defaultdict(list)
    for answer in answers.values():
        alike[answer.level["year"], answer.people].append(answer)
    ranked = max([[], *alike.values()], key=len)
    ranked.sort(key=lambda answer: answer.level["prevalence"])
    return [ranked[0], ranked[-1]] if len(ranked) > 1 else []


def _sketches(rows: pd.DataFrame, ages: list[str]) -> dict[str, str]:
    by_area = defaultdict(list)
    for row in rows.to_dict("records"):
        by_area[row["area"]].append(row)
    return {area: sketches.sketch(area, by_area[area], ages) for area in sorted(by_area)}


def _largest_areas(rows: pd.DataFrame, counts: pd.DataFrame) -> Iterator[Any]:
    if "area" not in rows:
        yield from [("", rows)] if len(rows) else []
        return
    sizes = counts[counts["area"].isin(rows["area"])].groupby("area")["population"].sum()
    for area in sizes.nlargest(PLOTS if len(sizes) <= PLOTS else 1).index:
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
