"""Positivity and prevalence as contour maps: eFigure 5."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import ndimage

from chlamydia_book import style
from chlamydia_book.arithmetic import Array
from chlamydia_book.lewis2020 import model
from chlamydia_book.lewis2020.figures import group_label, group_line, legend_below
from chlamydia_book.lewis2020.posterior import Posterior

_CONTOURS = (0.01, 0.02, 0.05, 0.10, 0.15, 0.20, 0.50)
_EXTENTS = {"men": (0.2, 0.8), "women": (0.4, 1.5)}  # of the paper's axes, f and s


def maps(fits: Mapping[str, Posterior]) -> Figure:
    """eFigure 5: positivity and prevalence over f and s, with each group's 95% region."""
    figure, axes = plt.subplots(2, len(fits), figsize=(style.WIDTH, 6), squeeze=False)
    extents = {sex: _extent(sex, posterior) for sex, posterior in fits.items()}
    same_groups = len({posterior.groups for posterior in fits.values()}) == 1
    quantities = {"Positivity": model.positivity, "Prevalence": model.prevalence}
    for column, (sex, posterior) in enumerate(fits.items()):
        width, height = extents[sex]
        steps = np.linspace(0.002, 1, 120)
        force, screening = np.meshgrid(width * steps, height * steps)
        grid = posterior.medians()._replace(
            force_of_infection=force, screening_rate=screening
        )
        for row, (name, formula) in enumerate(quantities.items()):
            axis = axes[row, column]
            axis.set(xlim=(0, width), ylim=(0, height))
            outlines = _regions(axis, posterior, "" if same_groups else f" ({sex})")
            _labelled_contours(axis, force, screening, formula(grid), outlines)
            if sex == "women" and "men" in fits:
                x, y = extents["men"]
                box = {"color": style.GREY, "linestyle": ":", "label": "The men's axes"}
                axis.plot([0, x, x], [y, y, 0], **box)
            axis.set_title(f"{'ABCD'[row * len(fits) + column]}  {name}, {sex}")
            axis.locator_params(nbins=5)
            axis.grid(False)
        axes[1, column].set_xlabel("Force of infection, $f$ (per year)")
    for axis in axes[:, 0]:
        axis.set_ylabel("Screening rate, $s$ (per year)")
    legend_below(figure, 4)
    return figure


def densest_region(x: Array, y: Array, mass: float) -> tuple[Array, Array, Array, float]:
    """A kernel density on a grid, and the level whose contour holds `mass` of the points."""
    margins = [(v.min() - v.std(), v.max() + v.std()) for v in (x, y)]
    counts, *edges = np.histogram2d(x, y, 160, margins)
    steps = np.array([edge[1] - edge[0] for edge in edges])
    bandwidths = np.array([x.std(), y.std()]) * len(x) ** (-1 / 6)  # Scott's rule
    density = ndimage.gaussian_filter(counts, bandwidths / steps)
    across, up = (edge[1:] - step / 2 for edge, step in zip(edges, steps, strict=True))
    cells = [(x - across[0]) / steps[0], (y - up[0]) / steps[1]]
    at_points = ndimage.map_coordinates(density, cells, order=1)
    return across, up, density.T, float(np.quantile(at_points, 1 - mass))


def _extent(sex: str, posterior: Posterior) -> Array:
    """The paper's axes, unless the posterior lies beyond them."""
    highs = posterior.summary["high"]
    needed = [1.07 * highs[name].max() for name in ("force_of_infection", "screening_rate")]
    return np.maximum(_EXTENTS[sex], needed)


def _labelled_contours(axis: Axes, x: Array, y: Array, values: Array, avoid: Array) -> None:
    """Each label goes as far out along its line as is clear of the points to `avoid`."""
    lines = axis.contour(x, y, values, _CONTOURS, colors=style.BLACK, linewidths=0.7)
    size = np.array([x.max(), y.max()])
    places = []
    for path in lines.get_paths():
        points = path.vertices / size
        clearance = np.linalg.norm(points[:, None] - avoid / size, axis=2).min(axis=1)
        free = points[(clearance > 0.06) & (points.max(axis=1) < 0.94)]
        if len(free):
            places.append(free[free.sum(axis=1).argmax()] * size)
            avoid = np.vstack([avoid, places[-1]])
    if places:
        axis.clabel(lines, fmt=lambda level: f"{level:.0%}", fontsize=9, manual=places)


def _regions(axis: Axes, posterior: Posterior, suffix: str) -> Array:
    """Draw each group's 95% region, and return the points of the outlines."""
    force, screening = (
        posterior.draws("force_of_infection"),
        posterior.draws("screening_rate"),
    )
    outlines = []
    for index, group in enumerate(posterior.groups):
        *grid, level = densest_region(force[group], screening[group], 0.95)
        look = group_line(index)
        outline = axis.contour(
            *grid,
            [level],
            colors=look["color"],
            linestyles=[look["linestyle"]],
            linewidths=2,
        )
        outlines.append(np.asarray(outline.get_paths()[0].vertices))
        axis.plot([], [], label=group_label(group) + suffix, **look)
    return np.vstack(outlines)
