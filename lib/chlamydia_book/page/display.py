"""Outputs that read the same in the book and in JupyterLab."""

import base64
import io
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from inspect import cleandoc, getsource
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
import sympy
from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from chlamydia_book import record
from chlamydia_book.markup import Format, markdown_table


def say(text: str) -> None:
    """Show Markdown. Prose that holds a computed number is an f-string passed to this."""
    # Lines are joined so that a wrapped "12. Then" or "- 3" cannot start a list by chance.
    paragraphs = re.sub(r"(?<=\S)\n(?![\n|]|- |\d\. )", " ", cleandoc(text))
    markdown(paragraphs)


def markdown(text: str) -> None:
    """Show Markdown exactly as it is."""
    display({"text/markdown": text}, raw=True)


def show_source(*definitions: Any) -> None:
    """Show functions or classes of the library exactly as they are written."""
    code = "\n\n".join(map(getsource, definitions))
    markdown(f"```python\n{code}```")


def equations(sides: Mapping[Any, Any]) -> None:
    """Show `left = right` for each pair, aligned. A string on either side is TeX."""

    def tex(side: Any) -> str:
        return side if isinstance(side, str) else sympy.latex(_as_complements(side))

    lines = r" \\[4pt] ".join(
        f"{tex(left)} &= {tex(right)}" for left, right in sides.items()
    )
    display({"text/latex": rf"$$\begin{{aligned}} {lines} \end{{aligned}}$$"}, raw=True)


def _as_complements(side: Any) -> Any:
    """Write −x (p − 1), which SymPy prefers, as x (1 − p)."""

    def turned(product: sympy.Mul) -> sympy.Expr:
        for factor in product.args if product.could_extract_minus_sign() else ():
            if factor.is_Add and factor.as_coeff_Add()[0] == -1:
                return sympy.Mul(-product / factor, -factor)
        return product

    if not isinstance(side, sympy.Basic):
        return side
    return side.replace(lambda part: part.is_Mul, turned)


def agree(first: Any, second: Any, claim: str) -> None:
    """Prove two expressions, or two lists of them, equal and show `claim`; else raise."""
    pairs = zip(sympy.flatten([first]), sympy.flatten([second]), strict=True)
    for left, right in pairs:
        # A library formula may hold 0.5 or 1.0, which SymPy must be told are exact.
        exact = [sympy.nsimplify(side, rational=True) for side in (left, right)]
        gap = sympy.together(exact[0] - exact[1])
        if sympy.expand(sympy.numer(gap)) != 0 and sympy.simplify(gap) != 0:
            raise AssertionError(f"Not proved: {claim} The two sides differ by {gap}.")
    markdown(f'<div class="proved">\n\n✓ **Proved.** {claim}\n\n</div>')


@dataclass
class _Numbering:
    """The figures shown so far. A cell that is run again keeps its figure's number."""

    prefix: str = ""
    first: int = 1
    names: list[str] = field(default_factory=list)

    def label(self, name: str, opening: bool) -> str:
        if not opening and name not in self.names:
            self.names.append(name)
        return f"{self.prefix}{1 if opening else self.first + self.names.index(name)}"


_figures = _Numbering()


def number_figures(chapter: int) -> None:
    """Number figures as 3.2, 3.3, which no paper does. 3.1 is kept for the opening picture."""
    _figures.prefix, _figures.first, _figures.names = f"{chapter}.", 2, []


def figure(
    drawing: Figure, name: str, caption: str, *, alt: str, opening: bool = False
) -> None:
    """Show, number and close a figure. A run saves it as figures/NAME.png.

    The `opening` picture is drawn last, but stands first on the page.
    """
    plt.close(drawing)
    # savefig would draw it twice, and pack pixels that we must then unpack.
    if (resolution := plt.rcParams["savefig.dpi"]) != "figure":
        drawing.set_dpi(resolution)
    pixels, size = FigureCanvasAgg(drawing).print_to_buffer()
    raw, packed = Image.frombytes("RGBA", size, pixels), io.BytesIO()
    # A palette takes a third of the bytes, and the notebooks are kept in version control.
    image = raw.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    image.save(packed, format="png")
    display(
        {"image/png": base64.b64encode(packed.getvalue()).decode()},
        metadata={
            "image/png": {"alt": " ".join(alt.split())},
            record.KEY: {"figure": name},
        },
        raw=True,
    )
    show_caption(f"**Figure {_figures.label(name, opening)}.** {caption}")


def table(
    frame: pd.DataFrame, caption: str, formats: Mapping[str, Format] | None = None
) -> None:
    """Show a table without its index. Cells and headings may hold Markdown and TeX."""
    markdown(markdown_table(frame, formats))
    show_caption(caption)


def show_caption(caption: str) -> None:
    """Show the caption of the output above."""
    markdown(f'<div class="book-caption">\n\n{" ".join(caption.split())}\n\n</div>')
