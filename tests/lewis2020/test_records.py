import re

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

from chlamydia_book.datasets.lewis2020 import load
from chlamydia_book.errors import InputError
from chlamydia_book.lewis2020 import respondents
from support import reference


@pytest.fixture
def read(tmp_path):
    def read(records, names=None):
        records.to_csv(tmp_path / "natsal.csv", index=False)
        return load(tmp_path / "natsal.csv", names)

    return read


def assert_is_the_authors_recoding(survey):
    expected = reference("lewis2020/synthetic_counts", index_col=["sex", "group"])
    pd.testing.assert_frame_equal(survey.counts, expected, atol=1e-5)


def test_csv_records_give_the_table_that_the_authors_recoding_gives(read, records):
    survey = read(records)
    assert_is_the_authors_recoding(survey)
    assert "150 in the file, 134 aged 16-24" in survey.notes[0]
    assert "ignore strata and clusters" in survey.notes[1]


@pytest.mark.parametrize("version", [114, 118])
def test_stata_records_give_the_same_table(tmp_path, records, version):
    labelled = records.select_dtypes(exclude="number").columns
    coded = records.astype(dict.fromkeys(labelled, "category") | {"total_wt": "float32"})
    coded = coded.assign(
        psu_scrm=records.index // 5, stratagrp3=records.index // 30, other=1
    )
    path = tmp_path / "natsal.dta"
    labels = {"totlife": {9999: "Not answered"}}
    coded.to_stata(path, version=version, write_index=False, value_labels=labels)
    survey = load(path)
    assert_is_the_authors_recoding(survey)
    assert not any("ignore strata" in note for note in survey.notes)


def test_blanks_capitals_and_other_headers_change_nothing(read, records):
    export = records.replace({"Not applicable": "", 9999: "Not answered"})
    export["chltstwy"] = export["chltstwy"].str.upper()
    export = export.rename(columns={"total_wt": "weight", "rsex": "RSEX"})
    assert_is_the_authors_recoding(read(export, {"total_wt": "weight"}))


def test_a_thousands_separator_does_not_hide_the_missing_value_code(read, records):
    assert_is_the_authors_recoding(read(records.replace({9999: "9,999"})))


def test_tests_with_no_reason_are_kept_and_reported(read, records):
    survey = read(records.assign(chltstwy="", chtstwy1=""))
    assert survey.counts.loc[("men", "0"), "other_positive"] == pytest.approx(2.22 + 1.94)
    assert re.match(r"Of (\d+) tests, \1 had no reason", survey.notes[-1])


def test_records_give_every_positivity_for_every_group(read, records):
    survey = read(records)
    rows = survey.positivity.set_index(["sex", "group", "tests"])["estimate"]
    assert len(rows) == 2 * 4 * 4
    # From the men's first row of synthetic_counts.csv.
    assert rows["men", "0", respondents.ALL_TESTS] == pytest.approx(4.16 / 11.94)
    assert rows["men", "0", respondents.WITHOUT_SYMPTOMATIC] == pytest.approx(1.94 / 9.72)
    assert rows["men", "0", respondents.WITHOUT_EITHER] == pytest.approx(1.94 / 8.15)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"rsex": 1}, r"^natsal.csv, row 2, column 'rsex': '1' is a code[^\n]*$"),
        ({"chltstwy": "I had sympt"}, "'i had sympt' is not one of Natsal-3's labels"),
        ({"totlife": "many"}, "'many' is not a whole number"),
        ({"total_wt": ""}, "row 2, column 'total_wt': the weight is missing"),
        ({"agrp": "16 to 24 years"}, "0 aged 16-24"),
        ({"whnchlam": "Last year"}, "nobody in the analysis has whnchlam"),
        ({"chlmtest": "Yes"}, "not_tested is 0"),
    ],
)
def test_bad_records_are_refused(read, records, changes, message):
    with pytest.raises(InputError, match=message):
        read(records.assign(**changes))


def test_a_stata_file_that_is_cut_short_or_is_another_survey_is_refused(tmp_path, records):
    path = tmp_path / "natsal.dta"
    records.drop(columns="chlmtest").to_stata(path, version=118)
    with pytest.raises(InputError, match=r"natsal\.dta: there is no column 'chlmtest'"):
        load(path)
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(InputError, match="cannot be read as a Stata file"):
        load(path)


def test_etable_1_follows_the_supplements_description():
    table = respondents.classification()
    assert set(table[respondents.ALL_TESTS]) == {"yes"}
    assert list(table.loc[respondents.SYMPTOMS]) == [
        "yes",
        "if negative",
        "if negative",
        "no",
    ]
    assert list(table.loc[respondents.NOTIFIED]) == ["yes", "yes", "no", "no"]
    assert (table[respondents.SCREENS_ONLY] == "yes").sum() == 3


def sample(size, **columns):
    generator = np.random.default_rng(0)
    people = {"weight": 1.0, "positive": generator.random(size) < 0.3, "stratum": 0}
    return pd.DataFrame(people | {"cluster": range(size)} | columns)


def everyone(people):
    return respondents.survey_share(people, pd.Series(True, people.index))


def test_a_simple_random_sample_has_the_textbook_logit_interval():
    people = sample(200)
    share = people["positive"].mean()
    reach = stats.t(199).ppf(0.975) / np.sqrt(199 * share * (1 - share))
    limits = special.expit(special.logit(share) + np.array([-reach, reach]))
    assert everyone(people) == pytest.approx([share, *limits])


def test_copies_within_a_cluster_add_no_information():
    people = sample(60)
    assert everyone(pd.concat([people] * 3, ignore_index=True)) == pytest.approx(
        everyone(people)
    )


def test_the_design_based_error_agrees_with_the_jackknife():
    places = np.arange(2000)
    weights = np.random.default_rng(1).uniform(0.3, 3, 2000)
    people = sample(2000, weight=weights, cluster=places // 20, stratum=places // 200)
    people["positive"] |= people["stratum"] < 3
    domain = pd.Series(places % 3 > 0)
    share, _, high = respondents.survey_share(people, domain)

    def without(cluster):
        neighbours = np.where(places // 200 == cluster // 10, 10 / 9, 1)
        kept = weights * domain * neighbours * (places // 20 != cluster)
        return np.average(people["positive"], weights=kept)

    jackknife = np.sqrt(
        0.9 * sum((without(cluster) - share) ** 2 for cluster in range(100))
    )
    reach = special.logit(high) - special.logit(share)
    assert reach * share * (1 - share) / stats.t(90).ppf(0.975) == pytest.approx(
        jackknife, 0.01
    )


def test_what_cannot_be_estimated_is_not_a_number():
    people = sample(20, positive=False)
    np.testing.assert_array_equal(everyone(people), [0, np.nan, np.nan])
    assert np.isnan(respondents.survey_share(people, people["positive"])).all()
