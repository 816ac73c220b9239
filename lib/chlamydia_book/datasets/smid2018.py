"""The data of smid2018: the authors' files, or the simulated example."""

from pathlib import Path

import numpy as np
import pandas as pd
import rdata

from chlamydia_book.arithmetic import Array
from chlamydia_book.datasets import authors
from chlamydia_book.datasets.bundled import bundled_table
from chlamydia_book.smid2018 import example
from chlamydia_book.smid2018.observations import BANDS, PER, SURVEYS, YEARS, Study
from chlamydia_book.smid2018.population import AGES, SEXES, Behaviour


def load(data: str = "authors", debut: str = "recovered") -> Study:
    """The "authors" data or the "example". See `read_folder` for `debut`."""
    return _example() if data == "example" else read_folder(authors.folder("smid"), debut)


def read_folder(folder: Path, debut: str) -> Study:
    """The authors' nine files.

    The shares not yet sexually active are those "recovered" from the preprint's stored
    results, or those of the "file" in the repository.
    """
    if debut == "file":
        not_yet_active = _r_arrays(folder / "vl.Rda", 2, 5)[0]
    else:
        recovered = bundled_table("smid2018/recovered_debut").set_index("sex")
        not_yet_active = recovered.loc[list(SEXES), list(AGES)].to_numpy()
    behaviour = Behaviour(
        not_yet_active,
        class_shares=_r_arrays(folder / "fold.Rda", 2, 2)[0],
        partner_rates=_r_arrays(folder / "ct.Rda", 2, 2, 5)[0],
        partner_ages=np.concatenate([_r_arrays(folder / f"m{s}.Rda", 5, 5) for s in "mf"]),
    )
    tests = _bounds(folder / "screeningdata_chandra.txt").mean(axis=0) / 100
    low, high = _bounds(folder / "diagnosisdata_chandra.txt") / PER
    surveys = [_r_arrays(folder / f"prevs_nat{number}.Rda", 2, 5) for number in (2, 3)]
    positive, tested, _ = np.stack(surveys, axis=1)
    return Study(behaviour, tests, low, high, positive, tested.round())


def _r_arrays(path: Path, *shape: int) -> Array:
    """The array in an R data file, or each array of its list, along a new first axis."""
    # rdata's converter cannot read an array with named dimensions, but its parser can.
    content = rdata.parser.parse_file(path).object.value[0].value
    flat = [item.value for item in content] if isinstance(content, list) else [content]
    return np.array([np.reshape(values, shape, order="F") for values in flat])


def _bounds(path: Path) -> Array:
    """Chandra and colleagues' lowest and highest estimates, each by year, sex and band."""
    table = pd.read_csv(path, sep="\t", index_col="year").loc[YEARS]
    bands = [band.replace("-", "") for band in BANDS]
    ends = [
        table[[f"{sex}_{end}_{band}" for sex in "MF" for band in bands]]
        for end in ("min", "max")
    ]
    return np.reshape(ends, (2, len(YEARS), len(SEXES), len(BANDS)))


def _example() -> Study:
    rates = bundled_table("smid2018/example_diagnoses")[list(BANDS)].to_numpy() / PER
    diagnoses = rates.reshape(len(YEARS), len(SEXES), len(BANDS))
    surveys = bundled_table("smid2018/example_surveys")
    positive, tested = (
        surveys[column].to_numpy(float).reshape(len(SURVEYS), len(SEXES), len(AGES))
        for column in ("positive", "tested")
    )
    return Study(
        example.behaviour(), example.tests(), diagnoses, diagnoses, positive, tested
    )
