"""The figures about the method."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from chlamydia_book import diagram, style
from chlamydia_book.surveillance.claims import TOLERANCES
from chlamydia_book.surveillance.model import Parameters, forward
from chlamydia_book.surveillance.studies import Fits


def flow_diagram() -> Figure:
    """The three states."""
    figure, axis = plt.subplots(figsize=(style.WIDTH, 2.3))
    diagram.canvas(axis, 10, 3)
    silent = diagram.box(axis, (1.1, 1.5), "$A$\ninfected,\nno symptoms", style.VERMILLION)
    well = diagram.box(axis, (5, 1.5), "$U$\nuninfected")
    ill = diagram.box(axis, (8.9, 1.5), "$S$\ninfected,\nsymptoms", style.VERMILLION)
    arrows = [
        (well, silent, "infection\n$f\\,(1 - p)$", 0.25, 42),
        (silent, well, "$\\lambda + \\sigma s$\nclears, or is screened", 0.25, -42),
        (well, ill, "infection\n$f\\,p$", -0.25, 42),
        (ill, well, "$\\sigma\\,(s + \\tau)$\nis screened, or seeks a test", -0.25, -42),
    ]
    for start, end, label, bend, height in arrows:
        diagram.arrow(axis, start, end, label, bend=bend, offset=(0, height))
    return figure


def contours(parameters: Parameters) -> Figure:
    """Prevalence, tests and diagnoses over the two unknown rates."""
    figure, axes = plt.subplots(1, 3, figsize=(style.WIDTH, 3), sharey=True)
    force, screening = np.meshgrid(*[np.linspace(0, 0.5, 101)] * 2)
    outcome = forward(force, screening, parameters)
    panels = {
        "Tests, $T$": outcome.test_rate,
        "Diagnoses, $D$": outcome.diagnosis_rate,
        "Prevalence, $P$": outcome.prevalence,
    }
    for axis, (title, values), colour in zip(
        axes, panels.items(), style.COLOURS, strict=False
    ):
        levels = MaxNLocator(6, prune="both").tick_values(0, 0.9 * values.max())
        lines = axis.contour(
            force, screening, values, levels, colors=colour, linewidths=1.3
        )
        for label in axis.clabel(lines, fmt="%g", fontsize=9, colors=style.BLACK):
            label.set_clip_on(False)
        axis.set(title=title, xticks=[0, 0.2, 0.4])
        axis.grid(visible=False)
    axes[1].set_xlabel("Force of infection $f$, per year")
    axes[0].set_ylabel("Screening rate $s$, per year")
    return figure


def calibration(fits: Fits, shown: int = 1000) -> Figure:
    """The calibrated share with symptoms against the clearance rate that it goes with."""
    figure, axis = plt.subplots(figsize=(style.WIDTH, 3.3))
    for sex, (parameters, _) in fits.items():
        pairs = parameters.clearance[:shown], parameters.symptomatic[:shown]
        axis.plot(
            *pairs, markersize=3, alpha=0.4, label=sex.capitalize(), **style.points(sex)
        )
    axis.set(xlim=(0, None), xlabel=r"Natural clearance $\lambda$, per year")
    axis.set(ylim=(0, 1), ylabel="Infections with symptoms, $p$")
    style.percent(axis.yaxis)
    axis.legend(markerscale=2.5)
    return figure


def lag(paths: Mapping[str, pd.DataFrame]) -> Figure:
    """Each year's steady state, and the prevalence that chases it."""
    figure, axes = plt.subplots(1, 2, figsize=(style.WIDTH, 3.4), sharey=True)
    for axis, (sex, path) in zip(axes, paths.items(), strict=True):
        steps = {"color": style.GREY, "linewidth": 1.1, "drawstyle": "steps-pre"}
        axis.plot(path["steady"], label="Steady state", **steps)
        axis.plot(path["followed"], label="Followed through time", **style.line(sex))
        axis.set(title=sex.capitalize(), xlabel="Year", xticks=range(2000, 2016, 5))
        axis.legend(loc="lower right")
    axes[0].set(ylabel="Prevalence", ylim=(0, None))
    style.percent(axes[0].yaxis)
    return figure


def gaps(compared: pd.DataFrame) -> Figure:
    """How far each of our numbers is from the authors', beside its tolerance."""
    figure, axis = plt.subplots(figsize=(style.WIDTH, 2.4))
    for place, (end, tolerance) in enumerate(TOLERANCES.items()):
        values = compared.loc[compared["end"] == end, "gap"]
        axis.barh(place, 2 * tolerance, 0.8, -tolerance, color=style.PALE, alpha=0.6)
        spread = place + np.linspace(-0.28, 0.28, len(values))
        axis.plot(values, spread, markersize=3.5, **style.points(0))
    axis.set_yticks(range(3), ["Medians", "Lower limits", "Upper limits"])
    axis.set(xlabel="Ours, relative to the authors'", ylim=(2.6, -0.6))
    axis.set_xlim(
        *np.array([-1.1, 1.1]) * max(*TOLERANCES.values(), *compared["gap"].abs())
    )
    axis.grid(axis="y", visible=False)
    style.percent(axis.xaxis)
    return figure
