"""The tables that ship with the book, in data/."""

import pandas as pd

from chlamydia_book.locations import SOURCE


def bundled_table(name: str) -> pd.DataFrame:
    """The table data/NAME.csv, such as "looker2015/published". Lines led by # are credits."""
    path = SOURCE / "data" / f"{name}.csv"
    lines = path.read_text(encoding="utf-8").splitlines()
    credits = [number for number, line in enumerate(lines) if line.startswith("#")]
    return pd.read_csv(path, skiprows=credits, encoding="utf-8")
