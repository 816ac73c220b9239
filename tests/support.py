"""Helpers that many tests share."""

from pathlib import Path

import pandas as pd

ROOT = Path(__file__).parents[1]
REFERENCE = ROOT / "tests" / "reference"


def reference(name, **options):
    """The table tests/reference/NAME.csv. Lines led by # say where it comes from."""
    return pd.read_csv(REFERENCE / f"{name}.csv", comment="#", **options)
