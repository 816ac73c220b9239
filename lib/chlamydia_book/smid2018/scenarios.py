"""Refits under other assumptions, and runs with more or less immunity and testing."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy.optimize.elementwise import find_root

from chlamydia_book.arithmetic import Array
from chlamydia_book.smid2018.fitting import Fit
from chlamydia_book.smid2018.model import SCALED, Parameters
from chlamydia_book.smid2018.observations import CODE, DISPERSION, Study
from chlamydia_book.smid2018.population import WOMEN
from chlamydia_book.smid2018.priors import free_names
from chlamydia_book.smid2018.simulation import Experiment, Run
from chlamydia_book.smid2018.summaries import young
from chlamydia_book.threads import together

LIKELIHOODS = {
    "Dispersion of 200": (CODE, DISPERSION),
    "Dispersion of 1,000": (CODE, 1000.0),
    "Log-normal errors": ("log_normal", DISPERSION),
    "Persistent errors": ("persistent", DISPERSION),
}


def sensitivity(
    base: Fit, generator: np.random.Generator, wanted: int
) -> dict[tuple[str, float], Fit]:
    """Refits with each of three constants 10% lower and higher, unless r would pass 1."""
    changed = {
        (name, factor): base.experiment.constants.scaled(name, factor)
        for name in SCALED
        for factor in (0.9, 1.1)
    }
    refits = {
        key: partial(base.refit, base.experiment.but(constants=constants), wanted=wanted)
        for key, constants in changed.items()
        if constants.reinfection_avoided <= 1
    }
    return together(refits, generator)


def other_choices(
    fits: Mapping[int, Fit],
    file_study: Study | None,
    generator: np.random.Generator,
    wanted: int,
) -> dict[str, dict[int, Fit]]:
    """Models 2 to 4, refitted without each unprinted choice that `fits` were made with.

    `file_study` has the debut shares of the authors' file, if they are an alternative.
    """
    experiment, priors = fits[4].experiment, fits[4].priors
    changes = {}
    if file_study:
        changes["Debut shares of the file"] = experiment.but(study=file_study), priors
    if priors == "code":
        changes["Priors of Table 1"] = experiment, "printed"
    if not experiment.align_years:
        changes["Years aligned"] = experiment.but(align_years=True), priors
    return _refits(fits, changes, generator, wanted)


def other_likelihoods(
    fits: Mapping[int, Fit],
    generator: np.random.Generator,
    wanted: int,
    quick: bool = False,
) -> dict[str, dict[int, Fit]]:
    """Models 2 to 4, refitted under each of LIKELIHOODS but their own.

    If `quick`, under just one: persistent errors, or for fits that have those, the authors'.
    """
    own = fits[4].experiment
    contrast = (CODE if own.likelihood == "persistent" else "persistent", DISPERSION)
    changes = {
        label: (own.but(likelihood=kind, dispersion=dispersion), fits[4].priors)
        for label, (kind, dispersion) in LIKELIHOODS.items()
        if (kind != own.likelihood or (kind == CODE and dispersion != own.dispersion))
        and (not quick or (kind, dispersion) == contrast)
    }
    return _refits(fits, changes, generator, wanted)


def _refits(
    fits: Mapping[int, Fit],
    changes: Mapping[str, tuple[Experiment, str]],
    generator: np.random.Generator,
    wanted: int,
) -> dict[str, dict[int, Fit]]:
    """Models 2 to 4 under each change of experiment and priors."""
    jobs = {
        (label, n): partial(fits[n].refit, changed, wanted=wanted, priors=priors)
        for n in (4, 3, 2)  # the slowest first
        for label, (changed, priors) in changes.items()
    }
    done = together(jobs, generator)
    return {label: {n: done[label, n] for n in (2, 3, 4)} for label in changes}


def evidence(choices: Mapping[str, Mapping[int, Fit]]) -> pd.DataFrame:
    """What model 4 gains over the models that lack immunity and falling targeting."""
    rows: dict[str, dict[str, float]] = {}
    for label, fits in choices.items():
        full = fits[4]
        rows[label] = {
            "beta": full.mean.transmission_probability,
            "kappa": full.mean.immunity,
        }
        for idea, without in (("immunity", fits[2]), ("targeting", fits[3])):
            rows[label] |= {
                idea: without.dic - full.dic,
                f"{idea}_error": np.hypot(without.dic_error, full.dic_error),
                f"{idea}_log_odds": full.log_evidence - without.log_evidence,
            }
    return pd.DataFrame.from_dict(rows, "index")


def small_sample_dics(
    found: Fit, size: int, repeats: int, generator: np.random.Generator
) -> Array:
    """The DICs that independent samples of `size` draws would give, through p_D alone."""
    values = generator.choice(
        found.sample.log_likelihoods, (repeats, size), p=found.weights
    )
    return found.deviance_at_mean + np.var(-2 * values, axis=1, ddof=1)


def with_testing(experiment: Experiment, multiple: float) -> Experiment:
    """The experiment with every year's tests multiplied. At 0 there is no screening."""
    study = experiment.study
    return experiment.but(study=replace(study, tests=multiple * study.tests))


def matching_transmission(
    experiment: Experiment, base: Parameters, immunity: Array
) -> Array:
    """For each κ, the β that leaves unscreened young women's prevalence as under `base`.

    It is NaN where no probability will do.
    """
    unscreened = with_testing(experiment, 0)

    def prevalence(beta: Array, kappa: Array) -> Array:
        parameters = base._replace(transmission_probability=beta, immunity=kappa)
        return young(unscreened.run(parameters, fast=True).prevalence)[..., 0, WOMEN]

    target = prevalence(base.transmission_probability, base.immunity)
    root = find_root(
        lambda beta, kappa: prevalence(beta, kappa) - target,
        (0.0, 1.0),
        args=(immunity,),
        tolerances={"xatol": 1e-5},
    )
    return np.where(root.success, root.x, np.nan)


def without_brakes(found: Fit) -> dict[str, Run]:
    """Runs at the posterior mean, and without whichever of the two ideas the model has.

    Without immunity, β is that of `matching_transmission`. Nothing is fitted again.
    """
    experiment, base = found.experiment, found.mean
    cases = {f"Model {found.variant}": base}
    if "targeting_decay" in free_names(found.variant):
        cases["Targeting never falls"] = base._replace(targeting_decay=0)
    if "immunity" in free_names(found.variant):
        (beta,) = np.nan_to_num(matching_transmission(experiment, base, np.zeros(1)))
        cases["No immunity"] = base._replace(transmission_probability=beta, immunity=0)
    if found.variant == 4:
        cases["Both changes"] = cases["No immunity"]._replace(targeting_decay=0)
    return {label: experiment.run(case) for label, case in cases.items()}


def immunity_against_screening(
    experiment: Experiment, base: Parameters, immunity: Array, multiples: Array
) -> dict[str, Array]:
    """Young women's prevalence in 2011, by amount of testing and by immunity.

    Without screening it is the same at every immunity. There is one array for each way of
    targeting the tests.
    """
    beta = matching_transmission(experiment, base, immunity)
    ways = {
        "Targeting as fitted": (base.targeting_start, base.targeting_decay),
        "Targeting never falls": (base.targeting_start, 0),
        "No targeting": (1, 0),
    }
    start, decay = np.transpose(list(ways.values()))[..., None]
    parameters = base._replace(
        transmission_probability=np.nan_to_num(beta),
        immunity=immunity,
        targeting_start=start,
        targeting_decay=decay,
    )
    runs = [with_testing(experiment, m).run(parameters, fast=True) for m in multiples]
    grid = np.stack([young(run.prevalence)[..., -1, WOMEN] for run in runs], axis=1)
    return dict(zip(ways, np.where(np.isnan(beta), np.nan, grid), strict=True))
