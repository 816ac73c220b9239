"""The six fitted models, behind one question: what do so many extra tests do?"""

from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from chlamydia_book.arithmetic import Array
from chlamydia_book.datasets import dorey2012 as dorey_data
from chlamydia_book.datasets.bundled import bundled_table
from chlamydia_book.dorey2012 import fitting as dorey_fitting
from chlamydia_book.dorey2012 import model as dorey_model
from chlamydia_book.dorey2012 import projection as dorey_projection
from chlamydia_book.looker2015 import projection as looker_projection
from chlamydia_book.looker2015 import uncertainty
from chlamydia_book.looker2015.calibration import calibrate
from chlamydia_book.looker2015.model import Inputs
from chlamydia_book.smid2018 import projection as smid_projection
from chlamydia_book.smid2018.fitting import Fit
from chlamydia_book.smid2018.model import Parameters

HORIZON = 20  # years; every run is this long, since each length would need a compilation
DECIMALS = 6  # of extra tests per person; a smaller change would be lost in rounding
USUAL_TESTS = 0.07  # extra tests per person a year in the Australian trial
LOOKER_TARGETS = {"prevalence": 0.044, "coverage": 0.168}  # the paper's Table 1

LABELS = {
    "looker": "Looker",
    "smid1": "Smid 1: neither mechanism",
    "smid2": "Smid 2: falling targeting",
    "smid3": "Smid 3: immunity",
    "smid4": "Smid 4: both",
    "dorey": "Dorey: reconstruction of a retracted model",
}
# A retracted model is no evidence about screening, so no range or verdict includes it.
COUNTED = [name for name in LABELS if name != "dorey"]

Projection = tuple[Array, Array, Array, Array]  # prevalence, infections, tests, cure rate


class Effect(NamedTuple):
    """A change in testing against none, among young people. Any axis of draws comes first."""

    change: Array  # in prevalence, as a fraction of `prevalence`
    averted: Array  # infections per woman, in each year
    tests: Array  # added per person, in each year
    cures: Array  # added to the yearly rate at which an infection is cured
    prevalence: Array  # with no change, at the start and after each year


class Model:
    """A fitted model, and draws of its parameters. `project` takes either, tests and years."""

    def __init__(
        self, project: Callable[[Any, float, int], Projection], fitted: Any, sample: Any
    ) -> None:
        self.fitted, self.sample = fitted, sample
        self._run = cache(
            lambda many, extra: project(sample if many else self.fitted, extra, HORIZON)
        )

    def at_fit(self, extra_tests: float) -> Effect:
        """The effect at the one set of parameters in `fitted`."""
        return self._effect(False, extra_tests)

    def draws(self, extra_tests: float) -> Effect:
        """The effect in each draw of the parameters."""
        return self._effect(True, extra_tests)

    def central(self, extra_tests: float) -> Effect:
        """The model's answer."""
        return self.at_fit(extra_tests)

    def _effect(self, many: bool, extra_tests: float) -> Effect:
        prevalence, infections, tests, cures = self._run(many, 0.0)
        after = self._run(many, round(float(extra_tests), DECIMALS))
        ratio = np.divide(
            after[0], prevalence, out=np.ones_like(prevalence), where=prevalence > 0
        )
        return Effect(
            change=ratio - 1,
            averted=infections - after[1],
            tests=after[2] - tests,
            cures=after[3] - cures,
            prevalence=prevalence,
        )


class Posterior(Model):
    """A model whose answer is the posterior median.

    That takes a run of every draw, so `fitted` is the one draw that best stands for them all.
    """

    def __init__(
        self, project: Callable[[Any, float, int], Projection], sample: Parameters
    ) -> None:
        super().__init__(project, None, sample)
        each, middle = self.draws(USUAL_TESTS), self.central(USUAL_TESTS)
        gaps = [each.change[:, 1:] / middle.change[1:], each.averted / middle.averted]
        nearest = np.abs(np.hstack(gaps) - 1).max(axis=1).argmin()
        self.fitted = Parameters(*(values[nearest] for values in sample))

    def central(self, extra_tests: float) -> Effect:
        """The median of each number."""
        return Effect(*(np.median(part, axis=0) for part in self.draws(extra_tests)))


def calibrated(inputs: Inputs) -> Inputs:
    """Looker's inputs, with the β and v that meet the paper's two targets."""
    return calibrate(inputs, **LOOKER_TARGETS)


def looker(count: int, generator: np.random.Generator) -> Model:
    """Looker's model, calibrated. Each draw of its inputs is calibrated again."""
    fitted = calibrated(Inputs())
    sample = uncertainty.sample(fitted, count, generator, wide=True)
    return Model(looker_projection.project, fitted, sample)


def smid(
    fits: Mapping[int, Fit], count: int, generator: np.random.Generator
) -> dict[str, Model]:
    """Smid's variants by name, each with draws from its posterior."""
    return {
        f"smid{variant}": Posterior(
            partial(smid_projection.project, fit.experiment), fit.resample(count, generator)
        )
        for variant, fit in fits.items()
    }


def dorey(count: int, generator: np.random.Generator) -> Model:
    """Our reconstruction of the retracted model, with draws from its rejection sampler."""
    survey, testing = dorey_data.survey(), bundled_table("dorey2012/testing")
    best = dorey_fitting.fit(dorey_model.Inputs(dorey_data.population()), survey)
    sample = dorey_fitting.rejection_sample(best, survey, count, generator).draws

    def project(inputs: dorey_model.Inputs, extra_tests: float, years: int) -> Projection:
        return dorey_projection.project(inputs, testing, extra_tests, years)

    return Model(project, best, sample)


def short_of_tests(effects: Mapping[str, Effect], extra_tests: float) -> dict[str, float]:
    """The models that have too few tests for a cut, each with the cut that it makes."""
    made = {name: float(effect.tests[0]) for name, effect in effects.items()}
    return {name: -cut for name, cut in made.items() if cut > extra_tests + 10**-DECIMALS}
