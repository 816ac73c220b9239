"""The frame of a chapter: checks its parameters at the start, records results at the end."""

import ast
import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any, Generic, TypeVar

import pandas as pd
from IPython.display import display

from chlamydia_book import markup, record, scorecard, style
from chlamydia_book.page.display import markdown, number_figures
from chlamydia_book.settings import chapter_names
from chlamydia_book.settings.base import ChapterSettings
from chlamydia_book.settings.fields import about, shown

SettingsType = TypeVar("SettingsType", bound=ChapterSettings)


class Chapter(Generic[SettingsType]):
    """Reads the notebook's parameters from its `globals()`, and checks them."""

    def __init__(self, settings_class: type[SettingsType], namespace: Mapping[str, Any]):
        names = [*settings_class.model_fields, *_injected_names(namespace)]
        values = {name: namespace[name] for name in names if name in namespace}
        self.settings = settings_class.from_values(values)
        self.checksums = self.settings.checksums()
        self.rows = scorecard.score(self.settings.chapter, [])
        self.warnings: list[str] = []
        self.reading, doubts = self.settings.remarks()
        style.use()
        number_figures(chapter_names().index(self.settings.chapter) + 1)
        for notice in self.notices():
            markdown(f"> {notice}")
        for doubt in doubts:
            self.warn(doubt)

    @property
    def as_published(self) -> bool:
        """Whether the parameters and data are those that the paper's numbers apply to."""
        return not self.settings.changed()

    def notices(self) -> list[str]:
        """What a reader must know before reading any number of this run."""
        notices = []
        if self.settings.simulated:
            notices.append(
                "**Simulated data.** This page was made from the book's simulated example. "
                "Its numbers describe no real population."
            )
        if changed := self.settings.changed():
            listed = ", ".join(
                markup.literal(f"{n} = {shown(v)}") for n, v in changed.items()
            )
            notices.append(
                f"**Changed parameters:** {listed}. The numbers and figures follow these "
                "values, so the comparison with the paper does not apply."
            )
        if self.reading:
            notices.append(f"**Your table.** {markup.literal(' '.join(self.reading))}")
        if self.settings.quick:
            notices.append(
                "**Quick run.** It takes fewer draws and leaves out side analyses, so a "
                "verdict close to its tolerance may differ from that of a full run."
            )
        return notices

    def warn(self, text: str) -> None:
        """Report a poor fit or a failed diagnostic, in plain text with no Markdown or TeX.

        It is shown here, under the page's title, in the terminal and in run.json.
        """
        text = " ".join(text.split())
        if text not in self.warnings:
            self.warnings.append(text)
        markdown(f"> **Warning.** {markup.literal(text)}")

    def show_parameters(self) -> None:
        """Show each parameter's name, symbol, value, unit, meaning and source, folded."""
        fields = type(self.settings).model_fields
        rows = []
        for name in sorted(fields, key=lambda name: name in ChapterSettings.model_fields):
            described = about(fields[name])
            symbol = f", ${described.symbol}$" if described.symbol else ""
            source = f"<br><small>{described.source}</small>" if described.source else ""
            rows.append(
                {
                    "Name": f"`{name}`",
                    "Meaning and source": f"{fields[name].description}{symbol}{source}",
                    "Value": markup.literal(shown(getattr(self.settings, name))),
                    "Unit": described.unit,
                }
            )
        body = markup.markdown_table(pd.DataFrame(rows))
        listed = f'<div class="parameters">\n\n{body}\n\n</div>'
        markdown(markup.folded(f"The {len(rows)} parameters of this run", listed))

    def compare(self, claims: Iterable[scorecard.Claim]) -> None:
        """Score published numbers against ours, and show the tally and the folded rows."""
        self.rows = scorecard.score(self.settings.chapter, claims, self.as_published)
        if self.as_published:
            markdown(markup.tally_sentence(self.rows))
            title = f"The full scorecard: {len(self.rows)} rows"
            markdown(markup.folded(title, markup.scorecard_table(self.rows)))
        else:
            markdown(
                "> The parameters or data are not the paper's, so its numbers are not a test "
                f"of this run. Every verdict is {markup.badge(scorecard.NOT_APPLICABLE)}."
            )

    def verdict(self, claim: str) -> str:
        """The verdict that `compare` gave to a claim."""
        return self.rows.set_index("claim").loc[claim, "verdict"]

    def finish(self, results: Mapping[str, float]) -> None:
        """Show the tally of verdicts, and record the run. Undefined results are left out."""
        kept = record.Record(
            chapter=self.settings.chapter,
            parameters=self.settings.model_dump(mode="json"),
            checksums=self.checksums,
            notices=self.notices(),
            results={name: float(v) for name, v in results.items() if math.isfinite(v)},
            rows=json.loads(self.rows.to_json(orient="records", double_precision=12)),
            warnings=self.warnings,
        )
        # nbval compares the plain text, so that a test fails when any verdict changes.
        verdicts = "\n".join(self.rows["claim"] + ": " + self.rows["verdict"])
        display(
            {"text/markdown": markup.tally_sentence(self.rows), "text/plain": verdicts},
            metadata={record.KEY: {"record": asdict(kept)}},
            raw=True,
        )


def _injected_names(namespace: Mapping[str, Any]) -> list[str]:
    """Names that papermill set. It lets a misspelt one pass, so the chapter must not."""
    cells = [cell for cell in namespace.get("In", []) if cell.startswith("# Parameters\n")]
    nodes = ast.walk(ast.parse(cells[-1])) if cells else []
    return [n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)]
