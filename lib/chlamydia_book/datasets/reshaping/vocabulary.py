"""The headers by which a column is known, with those that the user has named."""

import re
from collections.abc import Mapping
from functools import cache

from chlamydia_book.datasets.reshaping.labels import Labels, bare, parse
from chlamydia_book.datasets.tables.headers import header_key
from chlamydia_book.errors import InputError, suggest

KEYS = ("area", "year", "sex", "age_group")
MEASURES = ("population", "tests", "diagnoses", "symptomatic_diagnoses", "sexually_active")
WITHHELD = "withheld"  # the column in which counts.csv keeps what stood in its blanks

# Where two columns could do one job, the lower rank has it.
GIVEN, OWN_NAME, SYNONYM, DESCRIBED = range(4)

SYNONYMS = {
    "area": "area name, region, local authority, la, district, county, state, place",
    "year": "yr, calendar year, financial year, period",
    "sex": "gender",
    "age_group": "age, ages, age band, age range, agegrp",
    "population": "pop, population size, residents",
    "tests": "test, tested, total tests, number of tests, n tests, number tested",
    "diagnoses": "diagnosis, diagnosed, positives, positive, positive tests, notifications, "
    "cases, number of diagnoses, n diagnoses, number positive",
    "symptomatic_diagnoses": "symptomatic cases, symptomatic positives, diagnoses with symptoms",
    "sexually_active": "active, sexually active %, % sexually active, fraction sexually active, "
    "proportion sexually active, share sexually active, sexually active fraction",
    WITHHELD: "",
}
_AREA = (
    r"areas?|(?:geo)?regions?|geograph\w+|geo|authorit\w+|districts?|count(?:y|ies)|states?"
    r"|provinces?|territor\w+|jurisdictions?|countr(?:y|ies)|nation|city|town|boroughs?|council"
    r"|municipalit\w+|[ck]anton|location|locality|residence|health (?:board|unit)|nhs board"
    r"|neighbou?rhood|la|[ul]tla|lad|lga|place"
)
_ROLES = {  # the first that is found in a header gives its role
    "code": rf"^(?:(?:.* )?(?:{_AREA}|ons|gss) ?)?(?:code|id|cd)$|\bfips\b",
    "": r"\b(?:code|id|parent|sortable|range|compar\w+|notes?|birth year|year of birth|onset)\b"
    rf"|\b(?:{_AREA}) (?:type|level)\b",
    "period": r"^(?:\w+ )?(?:quarter|qtr|month|week|half(?: year)?|semester)(?: \w+)?$",
    "sex": r"\b(?:sex|gender|geschlecht|sexe|sexo)\b",
    "age_group": r"\b(?:age ?(?:groups?|grp|bands?|cat\w*|class)?|altersgruppe|edad)\b",
    "year": r"\b(?:year|time|period|date|temporal|jahr|année|año)\b",
    "area": rf"\b(?:{_AREA})\b",
    "name": r"^name$",  # of an area, if there is a code beside it
    "disease": r"\b(?:disease|infection|condition|pathogen|organism|sti|std)\b",
    "measure": r"\b(?:indicators?|measures?|metric|variable|statistic|units?)\b",
}


class Vocabulary:
    """Reads headers. `names` maps our name for a column to the user's."""

    def __init__(self, names: Mapping[str, str]) -> None:
        known = [*KEYS, *MEASURES]
        for name in set(names) - set(known):
            raise InputError(f"There is no column '{name}' to map. {suggest(name, known)}")
        self.names = {name: str(title) for name, title in names.items()}
        self._given: dict[str, str] = {}
        for name, title in self.names.items():
            if (other := self._given.setdefault(_key(title), name)) != name:
                raise InputError(
                    f"The column '{title}' is given for both {other} and {name}, but one column "
                    "cannot serve twice. Name another, or leave one out."
                )
        self.used: set[str] = set()  # the user's names that some table has had
        self.job, self.labels = cache(self._job), cache(self._labels)

    def _job(self, title: str) -> tuple[str, int] | None:
        """The role or the measure that a header names outright, and its rank."""
        if name := self._given.get(_key(title)):
            self.used.add(name)
            return name, GIVEN - (title == self.names[name])
        found = usual_job(title)
        return None if found and found[0] in self.names else found

    def _labels(self, text: str) -> Labels:
        """The labels in a text, in which the user's word for a measure counts as ours."""
        for name in set(self.names) & set(MEASURES):
            pattern = rf"(?i)(?<![^\W_]){re.escape(self.names[name])}(?![^\W_])"
            rest, found = re.subn(pattern, " ", text)
            if found:
                self.used.add(name)
                units = parse(self.names[name]).said
                kept = {
                    k: units[k]
                    for k in ("rate", "base", "thousands", "value")
                    if k in units
                }
                around = parse(rest)
                return Labels({**around.said, **kept, "measure": name}, around.rest)
        return parse(text)


@cache
def _known() -> dict[str, tuple[str, int]]:
    known = {header_key(name): (name, OWN_NAME) for name in SYNONYMS}
    for name, others in SYNONYMS.items():
        known |= {
            header_key(other): (name, SYNONYM) for other in others.split(", ") if other
        }
    return known


def usual_job(title: str) -> tuple[str, int] | None:
    """What a header names when the user has said nothing, and its rank."""
    if found := _known().get(_key(title)):
        return found
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title[:200])
    words = " ".join(re.findall(r"[^\W_]+", bare(spaced)))
    said = parse(title).said
    if len(words.split()) > 6 or {"age", "sex", "year", "base", "change"} & set(said):
        return None
    if "measure" in said and parse(title).complete:
        return None
    role = next((r for r, pattern in _ROLES.items() if re.search(pattern, words)), "")
    return (role, DESCRIBED) if role else None


def _key(title: str) -> str:
    return header_key(bare(title)) or title
