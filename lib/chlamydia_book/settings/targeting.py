"""The parameters of targeting."""

from typing import Any, Literal

from chlamydia_book.settings.base import ChapterSettings
from chlamydia_book.settings.fields import parameter


class Settings(ChapterSettings):
    """All are neutral, since there is no paper whose numbers a change could set aside."""

    chapter = "targeting"
    question = "What can counts say when testing is targeted?"
    collections = ("ukhsa",)

    data: Literal["authors", "example"] = parameter(
        "authors", "England's published workbook, or a simulated stand-in", neutral=True
    )
    targeting: float = parameter(
        2.0,
        "Prior median of the screening rate of the infected over that of the uninfected",
        symbol=r"\eta_0",
        source="Our judgement; see the table of priors",
        neutral=True,
        ge=0.5,
        le=10,
    )
    targeting_spread: float = parameter(
        0.368,
        "Prior SD of the log of that ratio",
        source="Our judgement",
        neutral=True,
        ge=0,
        le=1.5,
    )
    fade: float = parameter(
        0.3,
        "Prior mean of the power by which targeting falls as testing grows",
        symbol="b",
        source="Our judgement",
        neutral=True,
        ge=-0.5,
        le=1,
    )
    drift: float = parameter(
        0.05,
        "SD of a year's drift in the log of targeting",
        source="Our judgement",
        neutral=True,
        ge=0,
        le=0.5,
    )
    smid_worlds: int = parameter(
        45,
        "Worlds simulated by Smid's model; a third as many if quick",
        neutral=True,
        ge=6,
        le=300,
    )
    survey_size: int = parameter(
        1000, "People of each sex in a simulated survey", neutral=True, ge=20, le=100_000
    )
    jump: float = parameter(
        2.0,
        "Factor by which targeting suddenly rises or falls, in the test of failure",
        neutral=True,
        ge=1.1,
        le=4,
    )

    def priors(self) -> dict[str, Any]:
        """The method's priors, as `estimate` takes them under `targeting`."""
        from chlamydia_book.targeting.priors import QUANTITIES  # SciPy is slow to load

        return {
            "targeting": [self.targeting, self.targeting_spread],
            "fade": [self.fade, QUANTITIES["fade"].men[1]],
            "drift": self.drift,
        }
