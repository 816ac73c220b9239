"""Small plots of prevalence as inline SVG, cheap enough to draw for every area."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from markupsafe import Markup

from chlamydia_book import style

WIDTH, HEIGHT, LEFT, TOP, FLOOR = 150, 112, 34, 18, 96
DASHES = ("none", "6 3", "2 2", "8 2 2 2")


def stroke(index: int) -> Markup:
    """The attributes of an age group's line."""
    colour, dashes = style.COLOURS[index % len(style.COLOURS)], DASHES[index % len(DASHES)]
    return Markup(f'stroke="{colour}" stroke-dasharray="{dashes}"')


def sketch(area: str, rows: Sequence[Mapping[str, Any]], ages: Sequence[str]) -> Markup:
    """A panel for each sex, with a line and 95% bars for each age group."""
    first, last = min(row["year"] for row in rows), max(row["year"] for row in rows)
    high = max(row["prevalence_high"] for row in rows) or 1
    sexes = [sex for sex in style.SEXES if any(row["sex"] == sex for row in rows)]
    parts = [
        f'<text x="{LEFT - 4}" y="{y + 4}" text-anchor="end">{text}</text>'
        for y, text in ((TOP, f"{high:.1%}"), (FLOOR, "0"))
    ]

    def height(value: float) -> str:
        return f"{FLOOR - (FLOOR - TOP) * value / high:.0f}"

    for place, sex in enumerate(sexes):
        left, span = LEFT + place * WIDTH, WIDTH - 16
        parts += [
            f'<path d="M{left} {TOP}V{FLOOR}h{span}" fill="none" stroke="gray"/>',
            f'<text x="{left}" y="11">{sex.capitalize()}</text>',
            f'<text x="{left}" y="{HEIGHT - 3}">{first}</text>',
            f'<text x="{left + span}" y="{HEIGHT - 3}" text-anchor="end">{last}</text>',
        ]
        own = sorted(
            (r for r in rows if r["sex"] == sex), key=lambda r: (r["age_group"], r["year"])
        )
        for age, series in groupby(own, lambda row: row["age_group"]):
            index, line, bars, before = ages.index(age), "", "", None
            for row in series:
                along = (row["year"] - first) / max(last - first, 1)
                x = f"{left + 5 + (span - 12) * along + 4 * index / len(ages):.0f}"
                pen = "L" if before == row["year"] - 1 else "M"
                line += f"{pen}{x} {height(row['prevalence'])}h1"
                bars += (
                    f"M{x} {height(row['prevalence_low'])}V{height(row['prevalence_high'])}"
                )
                before = row["year"]
            colour = style.COLOURS[index % len(style.COLOURS)]
            parts += [
                f'<path d="{bars}" stroke="{colour}" opacity=".4"/>',
                f'<path d="{line}" fill="none" stroke-width="2" {stroke(index)}/>',
            ]
    opening = Markup(
        '<svg role="img" aria-label="Prevalence by year in {}" viewBox="0 0 {} {}" font-size="10" '
        'fill="currentColor">'
    ).format(area, LEFT + 2 * WIDTH, HEIGHT)
    return opening + Markup("".join(parts) + "</svg>")
