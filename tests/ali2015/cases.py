"""The reference sets of parameters, as the simulator takes them."""

from dataclasses import replace

import numpy as np

from ali2015 import baselines
from chlamydia_book.ali2015.priors import NAMES
from support import reference

SETS = reference("ali2015/simulator_constants", index_col="set")


def parameters(name):
    """The nine constants, and both fields by year, sex and band."""
    row, time = SETS.loc[name], (baselines.YEARS - 2001)[:, None, None]
    start = reference("ali2015/simulator_fields").query("set == @name")
    fields = [
        start[f"{kind}_2001"].to_numpy().reshape(2, 6) * (1 + row[f"{kind}_slope"] * time)
        for kind in ("infection", "screening")
    ]
    return row[list(NAMES)].astype(float), np.array(fields)


def synthetic(counts):
    """These counts, with the exact age structure of the invented population."""
    population, oldest = baselines.people()
    share = oldest / population
    share[..., -1] = 0
    return replace(counts, population=population.astype(float), oldest_share=share)


def scores_of(model, fields):
    """Scores that give these fields. Those of the constants are 0."""
    logits = (
        np.log(fields / (1 - fields)) - np.asarray(model.field_means)[:, None, None, None]
    )
    by_cell = logits.transpose(1, 3, 0, 2).reshape(-1, 4)
    return np.concatenate(
        [np.zeros(9), np.linalg.solve(model.field_factor, by_cell).ravel()]
    )
