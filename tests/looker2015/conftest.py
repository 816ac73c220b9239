import pytest

from chlamydia_book.looker2015.calibration import calibrate
from chlamydia_book.looker2015.model import Inputs


@pytest.fixture(scope="session")
def baseline():
    return calibrate(Inputs(), prevalence=0.044, coverage=0.168)
