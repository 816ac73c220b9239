"""The model written out plainly, as a check on the compiled one. It shares none of its code.

Every state has an equation here, the susceptible and the not yet sexually active too.
"""

from itertools import pairwise, product

import numpy as np
from scipy import stats
from scipy.integrate import solve_ivp

from chlamydia_book.smid2018.model import Parameters
from support import reference

CASES = reference("smid2018/cases", index_col="case")
WIDTHS = np.array([3, 2, 5, 10, 10])


def case(name):
    return Parameters(**CASES.loc[name])


def partnerships(behaviour, assortativity):
    """By sex, class, age, and the partner's class and age."""
    v, f = behaviour.not_yet_active, behaviour.class_shares
    offered = behaviour.partner_rates * (WIDTHS * (1 - v))[:, None] * f[..., None]
    wanted = np.empty((2, 2, 5, 2, 5))
    for k, j, a, i, b in product(*map(range, wanted.shape)):
        share = offered[1 - k, i, b] / offered[1 - k, :, b].sum()
        by_class = assortativity * (i == j) + (1 - assortativity) * share
        wanted[k, j, a, i, b] = (
            offered[k, j, a] * behaviour.partner_ages[k, a, b] * by_class
        )
    return np.sqrt(wanted * wanted[::-1].transpose(0, 3, 4, 1, 2))


def solve(experiment, parameters, tolerance=1e-9):
    """Prevalence and cumulative diagnoses per person as each year from 1999 to 2012 begins."""
    beta, epsilon, q_men, q_women, eta1, eta2, kappa = parameters
    gamma, care, omega, r, m = experiment.constants
    behaviour, e, q = (
        experiment.study.behaviour,
        omega * r,
        np.c_[[q_men, q_women]][..., None],
    )
    v, f = behaviour.not_yet_active, behaviour.class_shares[..., None]
    still_inactive = v / np.c_[np.ones(2), v[:, :-1]]
    formed = partnerships(behaviour, epsilon)

    def slope(time, flat, tests):
        states, inactive = flat[:120].reshape(6, 2, 2, 5), flat[120:130].reshape(2, 5)
        S, IA, IS, R, YA, YS = states
        N = states.sum(axis=0)
        force = beta / N * np.einsum("kjaib,kib->kja", formed, ((N - S - R) / N)[::-1])
        silent, ill = (IA + YA).sum(axis=1), (IS + YS).sum(axis=1)
        screens = min(max((time - 1990) / 10, 0), 1) * np.maximum(0, tests - care * ill)
        eta = 1 + (eta1 - 1) * np.exp(-eta2 * screens)
        chi = (eta * screens / ((S + R).sum(axis=1) + eta * silent))[:, None]
        first, again = force * S, (1 - kappa) * force * R
        change = np.array(
            [
                e * (chi * IA + care * IS) - first,
                (1 - q) * first - (gamma + e * chi) * IA,
                q * first - e * care * IS,
                gamma * (IA + YA) + e * (chi * YA + care * YS) - again,
                (1 - q) * again - (gamma + e * chi) * YA,
                q * again - e * care * YS,
            ]
        )
        change += m * (f * states.sum(axis=2, keepdims=True) - states) - states / WIDTHS
        change[..., 1:] += (states / WIDTHS)[..., :-1]
        reborn = (inactive + N.sum(axis=1))[:, -1] / WIDTHS[-1]
        arriving = np.c_[reborn, (inactive / WIDTHS)[:, :-1]]
        change[0] += f * ((1 - still_inactive) * arriving)[:, None]
        waiting = still_inactive * arriving - inactive / WIDTHS
        return np.concatenate([change, waiting, chi[:, 0] * silent + care * ill], axis=None)

    start = np.multiply.outer(
        [0.95, 0.045, 0.005, 0, 0, 0], (WIDTHS * (1 - v))[:, None] * f
    )
    path = [np.concatenate([start, WIDTHS * v, np.zeros(10)], axis=None)]
    for span in pairwise([1900, 1990, *range(1999, 2013)]):
        tests = WIDTHS * experiment.study.tests[max(span[0] - 2000, 0)][:, [0, 0, 1, 2, 3]]
        limits = {"rtol": tolerance, "atol": tolerance / 1000}
        path.append(solve_ivp(slope, span, path[-1], args=(tests,), **limits).y[:, -1])
    yearly = np.array(path[2:])
    states = yearly[:, :120].reshape(-1, 6, 2, 2, 5).sum(axis=3)
    prevalence = states[:, [1, 2, 4, 5]].sum(axis=1) / states.sum(axis=1)
    return prevalence, yearly[:, 130:].reshape(-1, 2, 5) / WIDTHS


def reported(diagnoses):
    """Rates per person in five age classes, as rates per 100,000 in four bands."""
    teenagers = (3 * diagnoses[..., :1] + 2 * diagnoses[..., 1:2]) / 5
    return 1e5 * np.concatenate([teenagers, diagnoses[..., 2:]], axis=-1)


def log_likelihood(experiment, parameters, tolerance=1e-9):
    study, spread = experiment.study, experiment.dispersion
    prevalence, cumulative = solve(experiment, parameters, tolerance)
    yearly = reported(np.diff(cumulative, axis=0))
    means = yearly[1:] if experiment.align_years else yearly[:-1]
    counts = np.round(1e5 * study.diagnoses)
    surveys = stats.binom.logpmf(study.positive.round(), study.tested, prevalence[[1, 12]])
    diagnoses = stats.nbinom.logpmf(counts, means / (spread - 1), 1 / spread)
    return surveys.sum() + diagnoses.sum()
