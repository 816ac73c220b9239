"""Fits laid out for the page: as tables, or as the rows that `figures.intervals` draws."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from chlamydia_book.smid2018.fitting import Fit
from chlamydia_book.smid2018.model import SCALED, SYMBOLS, Parameters
from chlamydia_book.smid2018.priors import FIXED, PRIORS, free_names, to_fitted_scale

LABELS = {name: f"${symbol}$" for name, symbol in SYMBOLS._asdict().items()}
FITTED_LABELS = LABELS | {"targeting_decay": r"$\log_{10}\eta_2$"}
_COLUMNS = ["panel", "row", "series", "mean", "low", "high"]


def priors() -> pd.DataFrame:
    """Each parameter's prior in the authors' code and in the paper."""
    return pd.DataFrame(
        {
            "Parameter": FITTED_LABELS.values(),
            "Name": [f"`{name}`" for name in LABELS],
            "In the code": map(str, PRIORS["code"]),
            "In Table 1": map(str, PRIORS["printed"]),
        }
    )


def diagnostics(fits: Mapping[int, Fit]) -> pd.DataFrame:
    """How much each fit drew, and how precise it is."""
    return pd.DataFrame(
        {
            "Model": variant,
            "Draws": f"{len(found.weights):,}",
            "Effective size": f"{found.effective_size:,.0f}",
            "Largest weight": f"{found.weights.max():.1%}",
            "Worst error of a mean": f"{found.summary.eval('error / sd').max():.2f} sd",
            "Error of DIC": f"{found.dic_error:.1f}",
        }
        for variant, found in fits.items()
    )


def posteriors(fits: Mapping[int, Fit], *, credible: bool = False) -> pd.DataFrame:
    """Table 2, with its intervals of ± 1.96 sd or with `credible` ones."""

    def column(found: Fit) -> list[str]:
        cells = [
            f"{FIXED[found.variant][name]:g}, fixed"
            if name in FIXED[found.variant]
            else _interval((found.credible if credible else found.interval)(name))
            for name in LABELS
        ]
        cells += [
            f"{found.average(found.sample.log_likelihoods)[0]:.1f}",
            f"{found.dic:.1f}",
        ]
        return [cell.replace("-", "−") for cell in cells]

    columns = {f"Model {variant}": column(found) for variant, found in fits.items()}
    return pd.DataFrame({"": [*LABELS.values(), "Log-likelihood", "DIC"]} | columns)


def recovery(found: Fit, truth: Parameters) -> pd.DataFrame:
    """A fit to simulated data beside the values that they were simulated from."""
    rows = [
        (
            LABELS[name],
            getattr(truth, name),
            _interval(found.interval(name)),
            (row["mean"] - to_fitted_scale(name, getattr(truth, name))) / row["sd"],
        )
        for name, row in found.summary.iterrows()
    ]
    return pd.DataFrame(rows, columns=["Parameter", "Truth", "Fit", "Miss, in sd"])


def against_printed(fits: Mapping[int, Fit], printed: pd.DataFrame) -> pd.DataFrame:
    """Our intervals and those of Table 2, which `printed` has by parameter and model."""
    theirs = printed.set_index(["parameter", "model"])
    rows = [
        (label, f"Model {variant}", series, *to_fitted_scale(name, np.array(interval)))
        for name, label in FITTED_LABELS.items()
        for variant, found in fits.items()
        if name in free_names(variant)
        for series, interval in [
            ("Ours", found.interval(name)),
            ("Printed", theirs.loc[name, variant]),
        ]
    ]
    return pd.DataFrame(rows, columns=_COLUMNS)


def sensitivity(
    fits: Mapping[tuple[str, float], Fit], stored: pd.DataFrame | None
) -> pd.DataFrame:
    """β and κ after each scaling, with those of the authors' `stored` chains if given."""
    rows: list[tuple[str | float, ...]] = []
    for name in ("transmission_probability", "immunity"):
        for (constant, factor), found in fits.items():
            place = LABELS[name], f"${SCALED[constant]}$ × {factor:g}"
            rows.append((*place, "Ours", *found.interval(name)))
            if stored is not None:
                keyed = stored.set_index(["scaled_input", "scale", "parameter"])
                rows.append(
                    (*place, "The authors' chains", *keyed.loc[constant, factor, name])
                )
    return pd.DataFrame(rows, columns=_COLUMNS)


def evidence(gains: pd.DataFrame) -> pd.DataFrame:
    """The table of `scenarios.evidence`, in words."""

    def cells(idea: str) -> list[str]:
        return [
            f"{row[idea]:z.1f} ± {row[f'{idea}_error']:.1f}".replace("-", "−")
            + f"<br><small>odds {odds(row[f'{idea}_log_odds'])}</small>"
            for _, row in gains.iterrows()
        ]

    return pd.DataFrame(
        {
            "Choice": gains.index,
            r"$\beta$": gains["beta"].map("{:.2f}".format),
            r"$\kappa$": gains["kappa"].map("{:.2f}".format),
            "Gain from immunity": cells("immunity"),
            "Gain from falling targeting": cells("targeting"),
        }
    )


def odds(log_odds: float) -> str:
    """Odds in words, to two digits."""
    if abs(log_odds) > np.log(10_000):
        return "over 10,000 to 1" if log_odds > 0 else "under 1 to 10,000"
    size = float(f"{np.exp(abs(log_odds)):.2g}")
    return f"{size:,g} to 1" if log_odds > 0 else f"1 to {size:,g}"


def _interval(values: tuple[float, float, float]) -> str:
    text = "{:z.2f} <small>({:z.2f}, {:z.2f})</small>".format(*values)
    return text.replace("-", "−")
