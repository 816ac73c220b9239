import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

from versions import ROOT, oldest, ranges

LINES = (ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines()
PINS = {
    canonicalize_name(pin.name): next(iter(pin.specifier)).version
    for pin in map(Requirement, filter(None, (line.split("#")[0] for line in LINES)))
}


@pytest.mark.parametrize("requirement", ranges(), ids=lambda each: each.name)
def test_each_dependency_has_a_lower_bound_and_a_pin_within_its_range(requirement):
    pin = Version(PINS[canonicalize_name(requirement.name)])
    assert Version(oldest(requirement)) <= pin and pin in requirement.specifier
