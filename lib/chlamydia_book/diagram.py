"""Boxes and arrows for the diagram of a model."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.text import Text

from chlamydia_book import style

Point = tuple[float, float]


def canvas(axis: Axes, width: float, height: float) -> None:
    """Clear an axis of rules and ticks, and give it these dimensions."""
    axis.set(xlim=(0, width), ylim=(0, height))
    axis.set_axis_off()


def box(axis: Axes, at: Point, label: str, colour: str = style.BLUE) -> Text:
    """A labelled box centred on a point."""
    outline = {
        "boxstyle": "round,pad=0.6",
        "facecolor": (colour, 0.13),
        "edgecolor": colour,
    }
    return axis.text(*at, label, ha="center", va="center", bbox=outline)


def arrow(
    axis: Axes,
    start: Text | Point,
    end: Text | Point,
    label: str = "",
    *,
    bend: float = 0,
    offset: Point = (0, 10),
    **look: Any,
) -> None:
    """An arrow between boxes or points. The label sits `offset` points from its middle."""
    tail, head = (p.get_position() if isinstance(p, Text) else p for p in (start, end))
    line = {
        "arrowstyle": "-|>",
        "color": style.BLACK,
        "connectionstyle": f"arc3,rad={bend}",
        "patchA": start.get_bbox_patch() if isinstance(start, Text) else None,
        "patchB": end.get_bbox_patch() if isinstance(end, Text) else None,
    }
    # Drawn after the boxes, whose outlines are known only once they have been drawn.
    axis.annotate("", head, tail, arrowprops=line | look, zorder=5).set_in_layout(False)
    middle = ((tail[0] + head[0]) / 2, (tail[1] + head[1]) / 2)
    axis.annotate(
        label, middle, offset, textcoords="offset points", ha="center", va="center"
    )
