"""Explorers: a plot with sliders that works in the static page, with no kernel."""

import itertools
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from importlib.resources import files
from typing import Any

import numpy as np
import sympy
from IPython.display import display

from chlamydia_book import record, style
from chlamydia_book.arithmetic import Array
from chlamydia_book.page.display import show_caption


@dataclass(frozen=True)
class Slider:
    """An input. It stops at `values`, and starts at the one nearest to `start`."""

    label: str  # plain text, with the unit unless `prefix` or `suffix` gives it
    values: Sequence[float] | Array
    start: float
    decimals: int = 2
    prefix: str = ""
    suffix: str = ""  # "%" also multiplies by 100


@dataclass(frozen=True)
class Output:
    """The vertical axis. It spans `low` to `high`, and grows if a curve needs more room."""

    label: str
    high: float
    low: float = 0
    decimals: int = 2
    prefix: str = ""
    suffix: str = ""  # "%" also multiplies by 100
    thresholds: Mapping[str, float] = field(default_factory=dict)  # labelled level lines


def explore_formulas(
    sliders: Mapping[sympy.Symbol, Slider],
    curves: Mapping[str, sympy.Expr],
    output: Output,
    caption: str,
) -> None:
    """Show an explorer of SymPy expressions, which are translated to JavaScript.

    The first slider runs along the horizontal axis.
    """
    arguments = sympy.symbols(f"input0:{len(sliders)}")
    renamed = dict(zip(sliders, arguments, strict=True))
    formulas = [sympy.sympify(curve).xreplace(renamed) for curve in curves.values()]
    if loose := set().union(*(f.free_symbols for f in formulas)) - set(arguments):
        raise ValueError(f"These symbols have neither a slider nor a value: {loose}.")
    steps, results = sympy.cse(formulas, sympy.numbered_symbols("step"))
    body = "".join(f"const {name} = {sympy.jscode(step)}; " for name, step in steps)
    code = (
        f"(at, [{', '.join(map(str, arguments))}]) => "
        f"{{ {body}return [{', '.join(map(sympy.jscode, results))}]; }}"
    )
    in_python = sympy.lambdify(arguments, formulas, cse=True)
    inputs = list(sliders.values())

    def expected(stops: Sequence[int]) -> Any:
        return in_python(
            *(np.float64(s.values[i]) for s, i in zip(inputs, stops, strict=True))
        )

    _show(inputs, list(curves), output, code, expected, caption)


def explore_grid(
    sliders: Sequence[Slider], curves: Mapping[str, Array], output: Output, caption: str
) -> None:
    """Show an explorer of values computed beforehand, one array axis for each slider.

    The first slider runs along the horizontal axis.
    """
    shape = [len(slider.values) for slider in sliders]
    grid = np.stack([np.broadcast_to(curve, shape) for curve in curves.values()], axis=-1)
    flat = ",".join(f"{value:.5g}" if np.isfinite(value) else "NaN" for value in grid.flat)
    code = (
        f"((grid) => (at) => {{ const first = {len(curves)} * "
        f"at.reduce((index, stop, axis) => index * {shape}[axis] + stop, 0); "
        f"return grid.slice(first, first + {len(curves)}); }})([{flat}])"
    )
    _show(sliders, list(curves), output, code, lambda stops: grid[tuple(stops)], caption)


def _show(
    sliders: Sequence[Slider],
    names: list[str],
    output: Output,
    code: str,
    expected: Callable[[Sequence[int]], Any],
    caption: str,
) -> None:
    layout = {
        "sliders": [
            asdict(slider)
            | {
                "values": [float(f"{value:.10g}") for value in slider.values],
                "start": int(np.abs(np.asarray(slider.values) - slider.start).argmin()),
            }
            for slider in sliders
        ],
        "curves": [
            {"name": n, "colour": c} for n, c in zip(names, itertools.cycle(style.COLOURS))
        ],
        "output": asdict(output),
    }
    script = files(__package__).joinpath("explorer.js").read_text(encoding="utf-8")
    call = json.dumps(layout, default=float).replace("<", "\\u003c")
    html = (
        '<div class="explorer"><p>Run this cell to bring up the sliders.</p></div>'
        f"<script>{{\n{script}\nexplorer({call}, {code});\n}}</script>"
    )
    display(
        {"text/html": html},
        metadata={record.KEY: {"explorer": _probes(sliders, expected)}},
        raw=True,
    )
    show_caption(caption)


def _probes(
    sliders: Sequence[Slider], expected: Callable[[Sequence[int]], Any]
) -> list[Any]:
    """Slider positions with Python's answers there, for the browser test to compare with."""
    sizes = [len(slider.values) for slider in sliders]
    probes = []
    for turn in range(4):
        # Each slider visits both ends and two stops between, out of step with the others.
        stops = [(turn + axis) % 4 * (size - 1) // 3 for axis, size in enumerate(sizes)]
        with np.errstate(all="ignore"):
            values = [float(v) if np.isfinite(v) else None for v in expected(stops)]
        probes.append({"stops": stops, "values": values})
    return probes
