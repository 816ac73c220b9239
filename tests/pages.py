"""Running a chapter's cells in this process, and reading what they show."""

import re
from dataclasses import dataclass, field

import matplotlib.pyplot as plt
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

from chlamydia_book import record, scorecard
from chlamydia_book.locations import notebook_path
from chlamydia_book.running.execute import read_notebook
from chlamydia_book.running.layout import tagged

# Undefined numbers, negative prices of health, and zeros with a sign.
SENSELESS = re.compile(
    r"\b(?:nan|inf)\b|an undefined amount|[−-]£[\d,]+\** (?:per|a) QALY|(?<![\w.])[−-]0(?:\.0+)?%"
)


def run_cell(source, namespace):
    """The outputs of one cell."""
    code = InteractiveShell.instance().transform_cell(source)
    with capture_output() as shown:
        exec(code, namespace)
    plt.close("all")
    return shown.outputs


def run_cells(cells, values, namespace):
    """Each code cell with its outputs, in turn. `values` replace the parameters."""
    for cell in cells:
        if cell.cell_type == "code":
            outputs = run_cell(cell.source, namespace)
            namespace |= values if tagged(cell, "parameters") else {}
            yield cell, outputs


def marks(outputs, kind):
    """What these outputs carry under "answer" or "record"."""
    carried = (output.metadata.get(record.KEY, {}) for output in outputs)
    return [each[kind] for each in carried if kind in each]


@dataclass
class Page:
    """A rerun: its computed prose and alt texts, its summary, its record and its variables."""

    text: str = ""
    summary: str = ""
    warnings: list = field(default_factory=list)
    results: dict = field(default_factory=dict)
    answers: list = field(default_factory=list)
    names: dict = field(default_factory=dict)


def rerun(chapter, **values):
    """Run a chapter with `quick`. It must say nothing senseless, and pass its own checks."""
    page, cells = Page(), read_notebook(notebook_path(chapter)).cells
    for cell, outputs in run_cells(cells, {"quick": True} | values, page.names):
        for output in outputs:
            alt = output.metadata.get("image/png", {}).get("alt", "")
            text = " ".join(output.data.get("text/markdown", alt).split()) + "\n"
            page.text += text
            page.summary += text * tagged(cell, "summary")
        page.answers += marks(outputs, "answer")
        for fields in marks(outputs, "record"):
            page.warnings, page.results = fields["warnings"], fields["results"]
    context = [
        page.text[max(m.start() - 80, 0) : m.end()] for m in SENSELESS.finditer(page.text)
    ]
    assert context == []
    assert set(page.answers) == {"right"}
    return page


def unmoved(claims, wrong):
    """Results that reproduce, and still do under each wrong model: checks that cannot fail.

    `wrong` has a list of claims for each wrong input or model. An undefined number is no move.
    """
    moved = {
        (claim.claim, claim.source)
        for scored in wrong
        for claim in scored
        if abs(claim.reproduced - claim.published) > claim.tolerance
    }
    return [
        claim.claim
        for claim in claims
        if claim.kind == scorecard.RESULT
        and claim.verdict() in (scorecard.REPRODUCED, scorecard.CALIBRATED)
        and (claim.claim, claim.source) not in moved
    ]
