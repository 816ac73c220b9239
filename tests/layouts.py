"""Lays a tidy table out at random, in the ways in which agencies do."""

import csv
import io
import itertools

import pandas as pd

MEASURES = ["population", "tests", "diagnoses"]
WORDS = {
    "population": ["Population", "pop", "Resident population", "Population estimate"],
    "tests": ["Tests", "Number of tests", "Chlamydia tests", "tested", "Total tests"],
    "diagnoses": ["Diagnoses", "Cases", "positives", "Positive tests", "Reported cases"],
    "women": ["Women", "Female", "F", "females"],
    "men": ["Men", "Male", "M", "males"],
}
HEADERS = {
    "area": [
        "Area of residence",
        "Geography",
        "County",
        "LA name",
        "Health board",
        "State",
    ],
    "year": ["Year", "Time period", "Reporting year", "Calendar year"],
    "sex": ["Sex", "Gender", "Gender identity\n[note 2]"],
    "age_group": ["Age", "Age group", "Age band (years)", "AgeGroup"],
    "measure": ["Measure", "Indicator", "Tests or diagnoses", "What"],
}


def tidy_table(random):
    areas = random.sample(
        ["Ashby", "North Carrow", "St Kew", "Dunmère"], random.randint(2, 3)
    )
    years = range(2018, 2018 + random.randint(2, 3))
    rows = []
    for key in itertools.product(areas, years, ["women", "men"], ["15-19", "20-24"]):
        tests = random.choice([random.randint(900, 9000), random.randint(2015, 2022)])
        rows.append((*key, random.randint(20_000, 40_000), tests, random.randint(4, 800)))
    return pd.DataFrame(rows, columns=["area", "year", "sex", "age_group", *MEASURES])


def lay_out(tidy, random):
    """The text of the counts, and of the population if it stands apart."""
    long = tidy.melt(list(tidy)[:4], var_name="measure")
    if random.random() < 0.3:
        people = long[long["measure"] == "population"]
        counts = _text(long.drop(people.index), random)
        return counts, _text(_halved(people) if random.random() < 0.5 else people, random)
    return _text(long, random), None


def _halved(people):
    """Each band cut in two."""
    first = people["age_group"].str[:2].astype(int)
    young = people.assign(
        age_group=[f"{a}-{a + 1}" for a in first], value=people["value"] // 3
    )
    old = people.assign(age_group=[f"{a + 2}-{a + 4}" for a in first])
    return pd.concat([young, old.assign(value=old["value"] - young["value"])])


def _with_extras(long, random):
    chance = lambda: random.random() < 0.3  # noqa: E731
    is_count = long["measure"] != "population"
    if chance() and is_count.any():
        quarter = long["value"].where(~is_count, long["value"] // 4)
        last = long["value"].where(~is_count, long["value"] - 3 * quarter)
        parts = [long.assign(Quarter=f"Q{n}", value=quarter) for n in (1, 2, 3)]
        long = pd.concat([*parts, long.assign(Quarter="Q4", value=last)])
    for name, word in [("sex", "Total"), ("age_group", "All ages"), ("sex", "Unknown")]:
        if chance():
            others = [column for column in long if column not in (name, "value")]
            summed = long.groupby(others, as_index=False)["value"].sum()
            long = pd.concat([long, summed.assign(**{name: word})])
    if chance() and is_count.any():
        other = long.assign(Disease=random.choice(["Gonorrhoea", "Syphilis"]), value=7)
        long = pd.concat([other, long.assign(Disease="Chlamydia")])
    return long


def _text(long, random):
    long = _with_extras(long, random)
    words = {word: random.choice(others) for word, others in WORDS.items()}
    if "Disease" in long:
        words["tests"] = "Tests"
    age = random.choice(["{}-{}", "{} to {}", "{}–{} years", "Aged {}-{}"])
    note = random.choice(["", " [note 4]", " (provisional)", "*"])
    long = long.assign(
        sex=long["sex"].replace(words),
        measure=long["measure"].replace(words),
        age_group=[age.format(*a.split("-")) if "-" in a else a for a in long["age_group"]],
        year=[f"{year}{note * (year == 2019)}" for year in long["year"]],
    )
    across = [n for n in ("measure", "sex", "age_group", "year") if random.random() < 0.45]
    random.shuffle(across)
    down = [name for name in long if name not in (*across, "value")]
    random.shuffle(down)
    caption = random.choice([None, *(n for n in down if n not in ("Quarter", "age_group"))])
    down = [name for name in down if name != caption] if len(down) > 1 else down
    caption = None if caption in down else caption
    if "area" in down and random.random() < 0.3:
        long["area"] = long["area"].where(long["year"] != "2018", long["area"].str.upper())
        long["area"] = long["area"].str.title() if "year" in across else long["area"]
    titles = [random.choice(HEADERS.get(name, [name])) for name in down]
    stacked, joint = (
        random.random() < 0.3 and len(across) == 2,
        random.choice([" ", ".", ", "]),
    )
    number = random.choice(["{}", "{:,}"])
    lines = random.choice(
        [[], [["Sexual health statistics"], ["Published 3 June 2025."], []]]
    )
    for place, (name, part) in enumerate(
        long.groupby(caption) if caption else [("", long)]
    ):
        lines += [[f"Table {place + 1}. {name}"]] if caption else []
        wide = part.pivot(index=down, columns=across, values="value") if across else None
        if wide is None:
            wide, labels = part.set_index(down)[["value"]], [("Count",)]
        else:
            wide = wide.sort_index(axis=1)
            labels = [c if isinstance(c, tuple) else (c,) for c in wide.columns]
        if stacked:
            upper = [
                a * (a != b)
                for (a, _), (b, _) in zip(labels, [("", ""), *labels], strict=False)
            ]
            lines += [[""] * len(down) + upper, titles + [label[1] for label in labels]]
        else:
            lines.append(titles + [joint.join(label) for label in labels])
        for key, values in zip(wide.index, wide.to_numpy(), strict=True):
            key = key if isinstance(key, tuple) else (key,)
            lines.append([*key, *(number.format(int(value)) for value in values)])
    lines += random.choice([[], [[], ["Source: invented, 2025"]]])
    text = io.StringIO()
    csv.writer(text, delimiter=random.choice(",\t|")).writerows(lines)
    return text.getvalue()
