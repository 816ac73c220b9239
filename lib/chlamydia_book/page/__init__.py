"""What a chapter puts on its page: prose, equations, figures, tables, sliders, verdicts."""

from chlamydia_book.page.answers import check_answer
from chlamydia_book.page.chapter import Chapter
from chlamydia_book.page.display import agree, equations, figure, say, show_source, table
from chlamydia_book.page.sliders import Output, Slider, explore_formulas, explore_grid

__all__ = [
    "Chapter",
    "Output",
    "Slider",
    "agree",
    "check_answer",
    "equations",
    "explore_formulas",
    "explore_grid",
    "figure",
    "say",
    "show_source",
    "table",
]
