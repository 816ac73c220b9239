"""The book's budgets, each with an empty cache of compiled code."""

from timing import Measurement, cold

from chlamydia_book.settings import chapter_names

SECONDS = {
    "lewis2020": 60,
    "looker2015": 20,
    "ali2015": 180,
    "smid2018": 120,
    "dorey2012": 60,
    "surveillance": 30,
    "comparison": 90,
    "targeting": 90,
    "policy": 120,
}


def measure():
    for chapter in chapter_names():
        seconds, memory = cold("run", chapter)
        yield Measurement(f"run {chapter}", seconds, "s", at_most=SECONDS[chapter])
        yield Measurement(f"run {chapter}, peak memory", memory, "MB", at_most=2000)
        quick, _ = cold("run", chapter, "-p", "quick", "true")
        yield Measurement(f"run {chapter}, quick", quick, "s", at_most=45)
    yield Measurement("build", cold("build")[0], "s", at_most=360)
    yield Measurement("build --stored", cold("build", "--stored")[0], "s", at_most=45)
