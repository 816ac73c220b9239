"""The parameters of comparison."""

from typing import Literal

from chlamydia_book.settings.base import ChapterSettings
from chlamydia_book.settings.fields import parameter


class Settings(ChapterSettings):
    """All are neutral, since there is no paper whose numbers a change could set aside."""

    chapter = "comparison"
    question = "Two methods, the same counts: which should you believe?"
    collections = ("england", "smid")

    data: Literal["authors", "example"] = parameter(
        "authors", "The authors' files, or a simulated example", neutral=True
    )
    bound: Literal["middle", "min", "max"] = parameter(
        "middle",
        "Counts given to the two methods: the least that the records allow, the most, or "
        "midway",
        source="The transmission model is always fitted midway, as in its paper",
        neutral=True,
    )
    most_targeting: float = parameter(
        5.0,
        "Highest screening rate of the infected over the uninfected in the cross-test",
        symbol=r"\eta",
        source="Our choice",
        neutral=True,
        ge=1.5,
        le=8,
    )
