"""Our value for each number that the paper prints."""

import math
from collections import defaultdict
from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy import stats

from chlamydia_book import scorecard
from chlamydia_book.ali2015 import paper, table1, tables
from chlamydia_book.ali2015.draws import ALL_AGES, Draws
from chlamydia_book.ali2015.priors import PEAKS, PRINTED, Priors
from chlamydia_book.ali2015.study import Study
from chlamydia_book.intervals import interval


def claims(
    printed: Mapping[str, pd.DataFrame], study: Study, nuts: Draws, abc: Draws | None
) -> list[scorecard.Claim]:
    """From the tables of data/ali2015, by name. Without `abc`, that sampler's rows are left out."""
    ours: dict[str, float] = defaultdict(lambda: math.nan)
    counts, rows = study.counts, printed["published"]
    if abc is None:
        rows = rows[~rows["name"].str.startswith("abc.")]
    comparable = counts.years == paper.YEARS and len(counts.sexes) == 2
    if comparable and all(map(counts.spans, paper.TABLE_GROUPS)):
        fits = {
            "mode": study.at_mode(),
            "peaks": study.but(**PEAKS).at_mode(),
            "nuts": nuts,
        }
        cells = printed["table1"].set_index(table1.KEYS)
        for method, draws in (fits | ({"abc": abc} if abc else {})).items():
            ours |= {f"{method}.{name}": v for name, v in _of_fit(draws, cells).items()}
        for kind in ("diagnoses", "tests"):
            first, *_, last = counts.total(kind, ALL_AGES).sum(axis=1)
            ours |= {f"{kind}.first": first, f"{kind}.last": last}
    survey = paper.survey_prevalence(printed["accept"]).loc["women", str(paper.YOUNG)]
    ours |= {f"survey.{name}": 100 * value for name, value in survey.items()}
    return scorecard.from_table(rows, ours | _of_priors(printed["table_s1"]))


def _of_fit(draws: Draws, printed: pd.DataFrame) -> dict[str, float]:
    infections = draws.total("infections")
    _, low, high = interval(infections[-1])
    notified = draws.counts.total("diagnoses", ALL_AGES)[-1].sum()
    young_women = draws.prevalence("women", paper.YOUNG)[
        paper.YEARS.index(paper.SURVEY_YEAR)
    ]
    cohort = draws.incidence("women", paper.YOUNG)[np.isin(paper.YEARS, paper.COHORT_YEARS)]
    by_draw = {
        "first": infections[0],
        "last": infections[-1],
        "per_notification": infections[-1] / notified,
        "rise": 100 * (infections[-1] / infections[0] - 1),
        "incidence.first": 100 * draws.incidence()[0],
        "incidence.last": 100 * draws.incidence()[-1],
        "incidence.men": 100 * draws.incidence("men")[-1],
        "incidence.women": 100 * draws.incidence("women")[-1],
        "cohort": 100 * cohort.mean(axis=0),
        "cohort.first": 100 * cohort[0],
        "cohort.last": 100 * cohort[-1],
        "prevalence": 100 * young_women,
    }
    found = {name: float(np.median(values)) for name, values in by_draw.items()}
    found["width"] = high - low
    found |= dict(tables.spreads({"": draws}, Priors()).iloc[0].add_prefix("spread."))
    for label, any_year in [("own", False), ("any", True)]:
        cells = table1.cells(draws, any_years_population=any_year)
        gaps = 100 * table1.gaps(cells, printed)
        found |= {
            f"{label}.mean_gap": gaps.mean(),
            f"{label}.worst_gap": gaps.max(),
            f"{label}.width": table1.width(cells),
        }
        found |= {f"{label}.rise.{s}.{a}": v for (s, a), v in table1.rises(cells).items()}
    return found


def _of_priors(table_s1: pd.DataFrame) -> dict[str, float]:
    shapes = np.array([PRINTED[name] for name in table_s1["name"]]).T
    limits = stats.beta.ppf([[0.025], [0.975]], *shapes).T
    modes = (shapes[0] - 1) / (shapes.sum(axis=0) - 2)
    ratios = tables.triangles(table_s1).iloc[:, -1]
    return {
        "priors.limits": np.abs(limits - table_s1[["low", "high"]].to_numpy()).max(),
        "priors.modes": np.abs(modes - table_s1["mode"]).max(),
        "priors.triangles": ratios.between(0.9, 1.1).sum(),
    }
