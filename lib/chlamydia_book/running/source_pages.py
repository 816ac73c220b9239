"""Links the library's names in a page's code to their source, which gets pages of its own."""

import html
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path

from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from chlamydia_book.running.library_names import Use, module_path, uses

FOLDER = "source"
_BLOCK = re.compile(r'(<div class="highlight"><pre>)(.*?)(</pre>)', re.DOTALL)
_PIECE = re.compile(r"<[^>]*>|[^<]+")
_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{module}</title>
<link rel="stylesheet" href="source.css">
</head>
<body>
<nav><a href="../index.html">The book</a></nav>
<main><h1>{module}</h1><pre class="code" tabindex="0">{code}</pre></main>
</body>
</html>
"""
_STYLE = """
:root { color-scheme: light dark; }
body { font-family: system-ui, sans-serif; margin: 1rem auto; max-width: 58rem; padding: 0 1rem; }
h1 { font-size: 1.3rem; overflow-wrap: anywhere; }
.code { font-size: 0.85rem; line-height: 1.5; overflow-x: auto; padding: 0.8rem; }
.code a { color: inherit; text-decoration: underline dotted; }
.code > span { scroll-margin-top: 4rem; }
.code > :target { outline: 2px solid #0072b2; }
"""


def link_names(body: str, cells: Sequence[str], root: str) -> tuple[str, set[str]]:
    """A page's HTML with its cells' names linked, and the modules that it now links to."""
    found = dict(zip((cell.strip() for cell in cells), uses(cells), strict=True))
    modules: set[str] = set()

    def link(block: re.Match[str]) -> str:
        names = found.get(html.unescape(re.sub("<[^>]*>", "", block[2])).strip(), [])
        modules.update(use.definition.module for use in names)
        return block[1] + _linked(block[2], names, f"{root}{FOLDER}/") + block[3]

    return _BLOCK.sub(link, body), modules


def write_pages(modules: Iterable[str], out: Path) -> None:
    """Write a page for each module, and for each that those link to in turn."""
    folder = out / FOLDER
    folder.mkdir(exist_ok=True)
    light, dark = (
        HtmlFormatter(style=f"a11y-high-contrast-{name}").get_style_defs(".code")
        for name in ("light", "dark")
    )
    sheet = f"{light}\n@media (prefers-color-scheme: dark) {{\n{dark}\n}}{_STYLE}"
    (folder / "source.css").write_text(sheet, encoding="utf-8")
    for module, page in pages(modules):
        (folder / f"{module}.html").write_text(page, encoding="utf-8")


def pages(modules: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Each of those modules with its page."""
    waiting, done = set(modules), set()
    while waiting:
        done.add(module := waiting.pop())
        page, linked = _page(module)
        waiting |= linked - done
        yield module, page


@cache
def _page(module: str) -> tuple[str, set[str]]:
    path = module_path(module)
    source = path.read_text(encoding="utf-8") if path else ""
    (names,) = uses([source])
    coloured = highlight(source, PythonLexer(stripnl=False), HtmlFormatter(nowrap=True))
    lines = enumerate(_linked(coloured, names, "").splitlines(), start=1)
    code = "\n".join(f'<span id="line-{n}">{line}</span>' for n, line in lines)
    return _PAGE.format(module=module, code=code), {use.definition.module for use in names}


def _linked(coloured: str, names: Sequence[Use], folder: str) -> str:
    """Pygments' HTML, with a link round each name. It gives every name a span of its own."""
    by_end = {(use.line, use.end): use for use in names}
    lines = enumerate(coloured.split("\n"))
    return "\n".join(_linked_line(line, number, by_end, folder) for number, line in lines)


def _linked_line(
    line: str, number: int, by_end: Mapping[tuple[int, int], Use], folder: str
) -> str:
    pieces, column = _PIECE.findall(line), 0
    for index, piece in enumerate(pieces):
        if not piece.startswith("<"):
            column += len(html.unescape(piece))
            if (use := by_end.get((number, column))) and use.name == piece:
                place = use.definition
                anchor = f"#line-{place.line}" if place.line else ""
                address = f"{folder}{place.module}.html{anchor}"
                pieces[index] = f'<a class="source" href="{address}">{piece}</a>'
    return "".join(pieces)
