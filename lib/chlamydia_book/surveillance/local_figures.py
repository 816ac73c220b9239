"""The figures about local authorities. Each takes the table of `studies.areas`."""

from collections.abc import Iterator

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from chlamydia_book import style
from chlamydia_book.surveillance.priors import SEXES

EXTREMES = 5  # at each end


def activity(areas: pd.DataFrame) -> Figure:
    """Diagnoses against tests, shaded by the prevalence that they imply."""
    figure = _figure()
    scale = plt.Normalize(areas["prevalence"].min(), areas["prevalence"].max())
    for axis, _, rows in _by_sex(figure, areas, "Tests per 100 people"):
        tests, diagnoses = (rows[n] / rows["population"] for n in ("tests", "diagnoses"))
        dots = axis.scatter(
            100 * tests, 1000 * diagnoses, 16, rows["prevalence"], norm=scale
        )
    figure.axes[0].set(ylabel="Diagnoses per 1,000 people", xlim=(0, None), ylim=(0, None))
    style.percent(figure.colorbar(dots, label="Estimated prevalence").ax.yaxis)
    return figure


def positivity(areas: pd.DataFrame) -> Figure:
    """Positivity against prevalence."""
    figure = _figure()
    for axis, sex, rows in _by_sex(figure, areas, "Estimated prevalence"):
        limits = rows["positivity"], rows["low"], rows["high"]
        axis.hlines(*limits, color=style.line(sex)["color"], alpha=0.12, linewidth=1)
        axis.plot(rows["prevalence"], rows["positivity"], markersize=3, **style.points(sex))
        axis.axline((0, 0), slope=1, color=style.GREY, linestyle=":", linewidth=1.2)
    figure.axes[0].set(ylabel="Positivity", xlim=(0, None), ylim=(0, None))
    style.percent(figure.axes[0].xaxis)
    style.percent(figure.axes[0].yaxis)
    return figure


def extremes(areas: pd.DataFrame) -> Figure:
    """The lowest and the highest estimates."""
    figure = plt.figure(figsize=(style.WIDTH, 5.6))
    figure.subplots(2, 1, sharex=True)
    for axis, sex, rows in _by_sex(figure, areas, ""):
        ranked = rows.sort_values("prevalence")
        ends = pd.concat([ranked.head(EXTREMES), ranked.tail(EXTREMES)])
        places = [place + 0.7 * (place >= EXTREMES) for place in range(len(ends))]
        axis.hlines(places, ends["low"], ends["high"], color=style.line(sex)["color"])
        axis.plot(ends["prevalence"], places, **style.points(sex))
        axis.axvline(rows["prevalence"].median(), color=style.GREY, linestyle=":", lw=1.2)
        axis.set_yticks(places, ends["area"], fontsize=9.5)
    axis.set(xlabel="Estimated prevalence", xlim=(0, None))
    style.percent(axis.xaxis)
    return figure


def deprivation(districts: pd.DataFrame) -> Figure:
    """Prevalence against each district's rank."""
    figure = _figure()
    for axis, sex, rows in _by_sex(
        figure, districts, "Deprivation rank (1 is most deprived)"
    ):
        axis.plot(rows["rank"], rows["prevalence"], ms=3, alpha=0.6, **style.points(sex))
    figure.axes[0].set(ylabel="Estimated prevalence", ylim=(0, None))
    style.percent(figure.axes[0].yaxis)
    return figure


def between_sexes(areas: pd.DataFrame) -> Figure:
    """The force of infection on each sex against prevalence in the other."""
    figure = _figure()
    for axis, sex, rows in _by_sex(figure, areas, ""):
        partners = areas[areas["sex"] != sex].set_index("code").loc[rows["code"]]
        axis.plot(partners["prevalence"], rows["force"], ms=3, **style.points(sex))
        axis.set_xlabel(f"Estimated prevalence in {partners['sex'].iloc[0]}")
    figure.axes[0].set(
        ylabel="Force of infection, per year", xlim=(0, None), ylim=(0, None)
    )
    style.percent(figure.axes[0].xaxis)
    return figure


def _figure() -> Figure:
    return plt.subplots(1, 2, figsize=(style.WIDTH, 3.3), sharex=True, sharey=True)[0]


def _by_sex(
    figure: Figure, rows: pd.DataFrame, across: str
) -> Iterator[tuple[Axes, str, pd.DataFrame]]:
    for axis, sex in zip(figure.axes, SEXES, strict=True):
        axis.set(title=sex.capitalize(), xlabel=across)
        yield axis, sex, rows[rows["sex"] == sex]
