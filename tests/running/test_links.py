"""The links that are added to a page: to the library's source, and to the glossary."""

import re

import pytest
from docutils import nodes
from docutils.utils import new_document
from sphinx import addnodes

from chlamydia_book.running.library_names import module_path, uses
from chlamydia_book.running.terms import link_terms

CELLS = [
    "import numpy as np\nfrom chlamydia_book.looker2015 import model, economics as money",
    "inputs = model.Inputs().but(test_cost=3)\nnp.mean(inputs.exit_rate)",
    "é = [each.recovery_rate for each in [inputs]]; money.outcomes(inputs).prevalence",
    "model = np.zeros(3)\nmodel.mean()",
]


def test_names_are_followed_through_imports_and_types_and_no_others_are_linked():
    found = uses(CELLS)
    assert [sorted(use.name for use in cell) for cell in found] == [
        ["model", "money"],
        ["Inputs", "but", "exit_rate", "model"],
        ["money", "outcomes", "prevalence", "recovery_rate"],
        [],
    ]
    for source, cell in zip(CELLS, found, strict=True):
        for use in cell:
            assert source.split("\n")[use.line][: use.end].endswith(use.name)
            if use.definition.line:
                lines = module_path(use.definition.module).read_text().splitlines()
                assert re.match(
                    rf"\s*(def |class )?{use.name}\b", lines[use.definition.line - 1]
                )


@pytest.mark.parametrize(
    ("text", "links"),
    [
        ("Priors, and again priors.", ["Priors"]),
        (
            "Partner notification is not in the notifications.",
            ["Partner notification", "notifications"],
        ),
        ("A sensitivity analysis, prior to that.", []),
    ],
)
def test_a_term_is_linked_once_and_only_in_its_own_sense(text, links):
    tree = new_document("page")
    tree += nodes.paragraph("", text)
    link_terms(
        tree, ["Notification", "Partner notification", "Prior", "Sensitivity"], "page"
    )
    assert [link.astext() for link in tree.findall(addnodes.pending_xref)] == links
    assert tree.astext() == text
