"""One look for every figure. Groups differ by line and marker as well as by colour."""

from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE = "#0072B2"
VERMILLION = "#D55E00"
GREEN = "#009E73"
PURPLE = "#CC79A7"
ORANGE = "#E69F00"
SKY = "#56B4E9"
GREY = "#6B6B6B"
PALE = "#D9D9D9"
BLACK = "#1A1A1A"

COLOURS = (BLUE, VERMILLION, GREEN, PURPLE, ORANGE, SKY)
LINES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (7, 3)))
MARKERS = ("o", "^", "s", "D", "v", "P")
SEXES = ("men", "women")

WIDTH = 7.6  # inches; fills the page's text column at the size of its text

SETTINGS: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=COLOURS) + cycler(linestyle=LINES),
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "figure.constrained_layout.use": True,
    "figure.constrained_layout.wspace": 0.06,
    "figure.facecolor": "white",  # opaque, so that it stays legible on a dark page
    "figure.figsize": (WIDTH, 3.8),
    "font.size": 10.5,
    "grid.color": "#ECECEC",
    "legend.fontsize": 10,
    "legend.frameon": False,
    "lines.linewidth": 1.8,
    "lines.markersize": 5,
    "savefig.dpi": 130,
}


def use() -> None:
    """Make the book's look the default for new figures."""
    mpl.rcParams.update(SETTINGS)


def line(series: int | str) -> dict[str, Any]:
    """Colour and dashes for the numbered series, or for "men" or "women"."""
    index = _index(series)
    return {"color": COLOURS[index], "linestyle": LINES[index]}


def points(series: int | str) -> dict[str, Any]:
    """Colour and marker, with no line, for the numbered series, or for "men" or "women"."""
    index = _index(series)
    return {"color": COLOURS[index], "marker": MARKERS[index], "linestyle": "none"}


def marked_line(series: int | str) -> dict[str, Any]:
    """Colour, dashes and marker together."""
    return points(series) | line(series)


def ticks(axis: Axis, pattern: str = "{:,.0f}", scale: float = 1) -> None:
    """Write an axis's tick values, times `scale`, in a format such as "£{:,.0f}"."""

    def label(value: float, _: int) -> str:
        return ("−" if value < 0 else "") + pattern.format(abs(value) * scale)

    axis.set_major_formatter(FuncFormatter(label))


def percent(axis: Axis) -> None:
    """Write an axis's fractions as percentages."""
    ticks(axis, "{:.4g}%", 100)


def _index(series: int | str) -> int:
    return SEXES.index(series) if isinstance(series, str) else series % len(COLOURS)
