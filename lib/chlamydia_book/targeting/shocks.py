"""What one year's counts imply if the way people came to be tested changed that year."""

import numpy as np

from chlamydia_book.arithmetic import Array, Value
from chlamydia_book.targeting.model import Parameters, course


def last_change(
    diagnoses: Array, negatives: Array, usual: Parameters, targeting: Value, care: float = 1
) -> Array:
    """The last year's prevalence over that of the year before, for each of `targeting`.

    In the last year, η is multiplied by `targeting`, and the share who come to care by `care`.
    """
    last = (np.arange(len(diagnoses)) == len(diagnoses) - 1)[:, None]
    shocked = usual._replace(
        targeting=usual.targeting * np.where(last, targeting, 1),
        symptomatic=usual.symptomatic * np.where(last, care, 1),
    )
    prevalence = course(diagnoses[:, None], negatives[:, None], shocked).prevalence
    return prevalence[-1] / prevalence[-2]
