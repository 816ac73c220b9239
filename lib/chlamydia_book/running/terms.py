"""Links each term of the glossary where a page first uses it."""

import re
from collections.abc import Iterator

from docutils import nodes
from sphinx import addnodes

from chlamydia_book.scorecard import VERDICTS

# Other ways in which the pages write a term, as patterns.
_ALSO = {
    "Activity class": "activity (?:class|group)(?:es|s)?",
    "Calibration": "calibrat(?:ion|e|ed)",
    "Cost per QALY": "costs? per QALY",
    "Identifiable": "identifiab(?:le|ility)",
    "Mode": "modes?(?! of)",
    "Natsal": "Natsal(?:-[23])?",
    "Notification": "notifications|notification(?= rate| count| data)",
    "Prior": "priors?(?! to)",
    "R-hat": "R-hat|R̂",
    "Sensitivity": "sensitivity(?! analys| to)",
    "Yield": "yield(?= of| is|[,.])|(?<=the )yields?",
    "Steady state": "steady[ -]states?|equilibri(?:um|a)",
}
_UNLINKED = (nodes.reference, addnodes.pending_xref, nodes.literal, nodes.math, nodes.raw)


def glossary_terms(glossary: str) -> list[str]:
    """The terms that the glossary's source defines."""
    return re.findall(r"(?m)^(\w[^\n]*)\n  \S", glossary)


def link_terms(tree: nodes.document, terms: list[str], page: str) -> None:
    """Link the first use of each term in the prose that a reader sees with folds closed."""
    # The longest first, so that "partner notification" is not read as "notification".
    ordered = sorted(terms, key=len, reverse=True)
    pattern = re.compile(rf"(?<![\w-])(?:{'|'.join(map(_pattern, ordered))})(?![\w-])")
    linked: set[str] = set()
    for text in list(_prose(tree)):
        parts: list[nodes.Node] = []
        done = 0
        for found in pattern.finditer(text):
            if (term := ordered[(found.lastindex or 0) - 1]) not in linked:
                linked.add(term)
                parts += [
                    nodes.Text(text[done : found.start()]),
                    _link(found[0], term, page),
                ]
                done = found.end()
        if parts:
            text.parent.replace(text, [*parts, nodes.Text(text[done:])])


def _pattern(term: str) -> str:
    words = _ALSO.get(term, f"{re.escape(term)}s?").replace("\\ ", " ").replace(" ", r"\s")
    return f"({words})" if term.isupper() else f"((?i:{words}))"


def _prose(tree: nodes.document) -> Iterator[nodes.Text]:
    depth = 0
    for text in tree.findall(nodes.Text):
        ancestors = list(_ancestors(text))
        if isinstance(text.parent, nodes.raw):
            depth += text.count("<details") - text.count("</details")
        elif (
            depth == 0
            and text not in VERDICTS
            and not any(isinstance(a, (*_UNLINKED, nodes.table)) for a in ancestors)
        ):
            paragraph = next((a for a in ancestors if isinstance(a, nodes.paragraph)), None)
            if paragraph is not None and not _is_citation(paragraph):
                yield text


def _ancestors(node: nodes.Node) -> Iterator[nodes.Node]:
    while node.parent is not None:
        yield (node := node.parent)


def _is_citation(paragraph: nodes.paragraph) -> bool:
    return bool(re.match(r"[^.]{3,200} \(\d{4}\)[.,]", paragraph.astext())) and any(
        "//" in link.get("refuri", "") for link in paragraph.findall(nodes.reference)
    )


def _link(words: str, term: str, page: str) -> nodes.Element:
    return addnodes.pending_xref(
        "",
        nodes.inline(words, words, classes=["xref", "std", "std-term"]),
        refdoc=page,
        refdomain="std",
        reftype="term",
        reftarget=term,
        refexplicit=True,
        refwarn=True,
    )
