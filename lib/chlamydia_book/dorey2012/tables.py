"""The chapter's tables, laid out for reading."""

import pandas as pd

from chlamydia_book.arithmetic import Array
from chlamydia_book.dorey2012.population import ACTIVITIES, BANDS, SEXES

# The heading and format of each column that a table of fits may have.
FIT_COLUMNS = {
    "rates": ("Partner rates", "`{}`"),
    "duration_months": ("$D$", "{:g}"),
    "scheme": ("Scheme", "({})"),
    "assortativity": (r"$\epsilon$", "{:g}"),
    "treatment_seeking": (r"$\phi$", "{:g}"),
    "efficacy": (r"$\rho$", "{:g}"),
    "transmission_rate": (r"$\beta$", "{:.2f}"),
    "product": (r"$\beta\,(1 - \rho\phi)$", "{:.3f}"),
    "activity_scaling": (r"$\alpha$", "{:.3f}"),
    "deviance": ("Deviance", "{:.2f}"),
    "prevalence": ("Prevalence", "{:.2%}"),
    "fall": ("Fall by 2010/11", "{:z.0%}"),
    **{activity: (activity.capitalize(), "{:.1%}") for activity in ACTIVITIES},
}


def partner_ranges(ranges: pd.DataFrame, rates: Array) -> pd.DataFrame:
    """Table A1, with the yearly rate that the model uses beside each range."""
    cells: dict[str, dict[str, str]] = {}
    for sex, band, activity, least, most in ranges.itertuples(index=False):
        rate = rates[SEXES.index(sex), BANDS.index(band), ACTIVITIES.index(activity)]
        span = f"{least}+" if pd.isna(most) else f"{least}–{most:g}"
        column = cells.setdefault(f"{sex.capitalize()},<br>{activity}", {})
        column[band.replace("-", "–")] = f"{span} ({rate:.1f})"
    return pd.DataFrame(cells).rename_axis("Age").reset_index()


def by_setting(testing: pd.DataFrame, column: str, pattern: str) -> pd.DataFrame:
    """One of Tables B1 to B3, with imputed values in italics."""
    cells: dict[str, dict[str, str]] = {}
    for row in testing.to_dict("records"):
        text = pattern.format(row[column]) if row["tests"] else "–"
        heading = f"{row['setting'].replace('other', 'Other')},<br>{row['sex']}"
        cells.setdefault(heading, {})[row["year"]] = f"*{text}*" if row["imputed"] else text
    return pd.DataFrame(cells).rename_axis("Year").reset_index()


def readings(rows: pd.DataFrame, limit: float) -> pd.DataFrame:
    """The readings, with columns for each duration. A deviance above `limit` is in italics."""
    columns: dict[str, pd.Series] = {}
    for duration, part in rows.set_index("reading").groupby("duration_months", sort=False):
        columns |= {
            f"Deviance,<br>{duration:g} months": part["deviance"].map(
                lambda value: f"*{value:.1f}*" if value > limit else f"{value:.1f}"
            ),
            f"In 2000,<br>{duration:g} months": part["prevalence_2000_pct"].map(
                "{:.1f}%".format
            ),
            f"Fall,<br>{duration:g} months": part["reduction_pct"].map("{:z.0f}%".format),
        }
    return pd.DataFrame(columns).rename_axis("Reading").reset_index()


def fits(rows: pd.DataFrame, columns: str) -> pd.DataFrame:
    """The columns of a table of fits that `columns` names, with spaces between."""
    chosen = {name: FIT_COLUMNS[name] for name in columns.split()}
    return pd.DataFrame(
        {
            heading: rows[name].map(pattern.format)
            for name, (heading, pattern) in chosen.items()
        }
    )
