"""The SMC-ABC sampler of the authors' code. It does not sample the ABC posterior.

It is here to reproduce the paper, with a switch for each of its two faults. For estimates, use
`estimation.estimate`.
"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import linalg, special

from chlamydia_book.ali2015.distance import Particles, Ruler, normals
from chlamydia_book.ali2015.model import CONSTANTS
from chlamydia_book.ali2015.priors import NAMES, RELAXED
from chlamydia_book.arithmetic import Array, Value

PRIOR_BATCHES = 40
MOST_REPEATS = 200
_SHAPES = np.array([RELAXED[name] for name in NAMES], float).T


def sample(
    ruler: Ruler,
    generator: np.random.Generator,
    *,
    tolerance: float,
    particles: int = 5000,
    stale_proposal_density: bool = True,
    unmatched_distances: bool = True,
    most_proposals: int = 10_000_000,
) -> Particles:
    """Run under the RELAXED priors until the tolerance, the budget or the authors' own stop.

    `stale_proposal_density`: a particle's proposal density is not updated when it moves, and
    stays in its place when the particles are reordered.
    `unmatched_distances`: the distances are not resampled with their particles.
    """
    # A particle is a row: the constants themselves, and then the fields' scores.
    points, errors = _best_of_prior(ruler, particles, generator)
    rounds, repeats, proposals, limit = [], 5, PRIOR_BATCHES * particles, math.inf
    while limit > tolerance and repeats < MOST_REPEATS and proposals < most_proposals:
        limit = float(np.quantile(errors, 0.25))
        chosen = generator.choice(np.flatnonzero(errors <= limit), particles)
        points = points[chosen]
        errors = errors if unmatched_distances else errors[chosen]
        proposal = _Proposal.fitted_to(points, fields=2 * ruler.model.population.shape[1])
        prior, density = _log_prior(points), proposal.log_density(points)
        moves, rows = 0, np.arange(particles)  # reordering these spares copying the points
        for _ in range(repeats):
            new, new_density = proposal.draw(particles, generator)
            new_prior = _log_prior(new)
            log_ratio = new_prior - prior + density - new_density
            hopeful = np.flatnonzero(np.log(generator.random(particles)) < log_ratio)
            new_errors = _errors(ruler, new[hopeful], generator)
            moved = hopeful[new_errors < limit]
            points[rows[moved]], prior[moved] = new[moved], new_prior[moved]
            errors[moved] = new_errors[new_errors < limit]
            order = np.concatenate([moved, np.delete(np.arange(particles), moved)])
            rows, prior, errors = rows[order], prior[order], errors[order]
            if not stale_proposal_density:
                density[moved] = new_density[moved]
                density = density[order]
            moves += len(moved)
        points = points[rows]
        proposals += repeats * particles
        acceptance = moves / (repeats * particles)
        rounds.append([limit, acceptance, proposals, *points[:, :CONSTANTS].std(axis=0)])
        repeats = _repeats_for(acceptance)
    scores = points.T.astype(float)
    levels = special.betainc(*_SHAPES[:, :, None], scores[:CONSTANTS])
    scores[:CONSTANTS] = special.ndtri(levels.clip(1e-9, 1 - 1e-9))
    columns = ["tolerance", "acceptance", "proposals", *NAMES]
    return Particles(scores, errors, pd.DataFrame(rounds, columns=columns))


@dataclass(frozen=True)
class _Proposal:
    """Independent Gaussians: one for the constants, and one for each field."""

    blocks: list[tuple[slice, Value, Value]]  # columns, mean, Cholesky factor

    @classmethod
    def fitted_to(cls, points: Array, fields: int) -> "_Proposal":
        places = [slice(CONSTANTS)] + [
            slice(CONSTANTS + n, None, fields) for n in range(fields)
        ]
        blocks = []
        for place in places:
            covariance = np.cov(points[:, place].T)
            # The jitter matters only if there are fewer distinct particles than columns.
            factor = linalg.cholesky(
                covariance + np.diag(1e-9 * covariance.diagonal() + 1e-18)
            )
            blocks.append((place, points[:, place].mean(axis=0), factor.astype(np.float32)))
        return cls(blocks)

    def log_density(self, points: Array) -> Array:
        whitened = [
            linalg.solve_triangular(factor, (points[:, place] - mean).T, trans="T")
            for place, mean, factor in self.blocks
        ]
        return -(np.vstack(whitened) ** 2).sum(axis=0) / 2

    def draw(self, size: int, generator: np.random.Generator) -> tuple[Array, Array]:
        """Points and their log densities. The constants' Gaussian is cut off at 0 and 1."""
        points: Value = np.empty((size, sum(len(b[1]) for b in self.blocks)), np.float32)
        density = np.zeros(size)
        for place, mean, factor in self.blocks:
            noise = normals((size, len(mean)), generator)
            values = noise @ factor
            values += mean
            while (
                place.stop and (outside := (np.abs(values - 0.5) >= 0.5).any(axis=1)).any()
            ):
                noise[outside] = normals((outside.sum(), len(mean)), generator)
                values = mean + noise @ factor
            points[:, place] = values
            density -= np.einsum("ij,ij->i", noise, noise) / 2
        return points, density


def _best_of_prior(
    ruler: Ruler, particles: int, generator: np.random.Generator
) -> tuple[Array, Array]:
    kept = []
    for share in np.array_split(np.arange(particles), PRIOR_BATCHES):
        points = normals((particles, ruler.model.size), generator)
        constants = generator.beta(_SHAPES[0], _SHAPES[1], size=(particles, CONSTANTS))
        points[:, :CONSTANTS] = constants.clip(1e-7, 1 - 1e-7)
        errors = _errors(ruler, points, generator)
        best = np.argsort(errors)[: len(share)]
        kept.append((points[best], errors[best]))
    return np.vstack([points for points, _ in kept]), np.hstack([e for _, e in kept])


def _errors(ruler: Ruler, points: Array, generator: np.random.Generator) -> Array:
    return ruler.errors(points[:, :CONSTANTS].T, points.T, generator)


def _log_prior(points: Array) -> Array:
    constants, fields = points[:, :CONSTANTS].astype(float), points[:, CONSTANTS:]
    betas = np.log(constants) @ (_SHAPES[0] - 1) + np.log1p(-constants) @ (_SHAPES[1] - 1)
    return betas - np.einsum("ij,ij->i", fields, fields) / 2


def _repeats_for(acceptance: float) -> int:
    """Enough proposals that a particle has about a 90% chance of moving."""
    chance = min(max(acceptance, 1e-9), 1 - 1e-9)
    return max(1, math.floor(math.log(0.1) / math.log1p(-chance)))
