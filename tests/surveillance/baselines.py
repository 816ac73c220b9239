"""The model written out plainly, sharing no code with the library."""

from scipy.optimize import fsolve


def plain_model(force, screening, p, clearance, seeking, sensitivity, false_positive, w=0):
    """Tests, diagnoses and prevalence at the steady state."""
    a = force * (1 - p) / (clearance + sensitivity * screening)
    b = force * p / (sensitivity * (screening + seeking))
    well = 1 / (1 + a + b)
    silent, ill = a * well, b * well
    diagnoses = (
        sensitivity * screening * (silent + w * ill)
        + sensitivity * seeking * ill
        + false_positive * screening * well
    )
    return screening + seeking * ill, diagnoses, silent + ill


def by_root_finder(tests, diagnoses, *parameters):
    """One draw's prevalence, by a general search for the two unknown rates."""

    def gaps(rates):
        found = plain_model(*rates, *parameters)
        return found[0] - tests, found[1] - diagnoses

    return plain_model(*fsolve(gaps, [0.09, 0.25]), *parameters)[2]
