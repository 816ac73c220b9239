import json

import pytest

from chlamydia_book.running.values import read_request
from support import invoke, refusal


def settings(*pairs, file=None):
    return read_request("looker2015", file).with_typed(pairs).checked()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("looker2015 -p coverge 0.2", "Did you mean 'coverage'?"),
        ("loker2015", "Did you mean 'looker2015'?"),
        ("looker2015 -p coverage high", "is 'high', but must be a number"),
        ("looker2015 -p coverage 16.8", "for 16.8%, write 0.168"),
        ("looker2015 -p coverage nan", "must be a number"),
        ("looker2015 -p coverage 0.03", "already take"),
        ("looker2015 -p seed 1.5", "a whole number"),
        ("looker2015 -p quick maybe", "true or false"),
        ("looker2015 -p seed 1 -p seed 2", "given twice"),
        ("looker2015 -f absent.yaml", "absent.yaml cannot be read"),
        ("lewis2020 -p data absent.csv", "there is no file"),
    ],
)
def test_a_mistake_exits_2_before_any_work(tmp_path, arguments, message):
    assert message in refusal("run", *arguments.split(), "--out", tmp_path / "out")
    assert list(tmp_path.iterdir()) == []


def test_false_is_false_and_exponents_are_numbers(tmp_path):
    typed = settings(("quick", "false"), ("tfi_risk", "1e-3"), ("seed", "1e3"))
    file = tmp_path / "values.yaml"
    file.write_text("quick: false\ntfi_risk: 1e-3\nseed: 1e3\n")
    for found in (typed, settings(file=file)):
        assert (found.quick, found.tfi_risk, found.seed) == (False, 0.001, 1000)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_parameter_file_is_read_in_any_usual_encoding(tmp_path, encoding):
    file = tmp_path / "values.yaml"
    file.write_bytes("# coût en £\r\ntest_cost: 50\r\nseed: 2\r\n".encode(encoding))
    found = settings(("seed", "3"), file=file)
    assert (found.test_cost, found.seed) == (50, 3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seed: 1\nseed: 2", "line 2: 'seed' is given twice"),
        ("- 1", "one `name: value`"),
        ("coverage: true", "must be a number"),
        ("format_version: 99", "Upgrade"),
        (json.dumps({"format_version": 1, "chapter": "ali2015"}), "a run of ali2015"),
    ],
)
def test_a_bad_parameter_file_is_refused(tmp_path, text, message):
    (tmp_path / "values.yaml").write_text(text)
    arguments = ["-f", tmp_path / "values.yaml", "--out", tmp_path / "out"]
    assert message in refusal("run", "looker2015", *arguments)


def test_list_gives_chapters_and_then_defaults_units_ranges_and_meanings():
    assert "Is chlamydia testing worth its cost?" in invoke("list").output
    listed = " ".join(invoke("list", "looker2015").output.split())
    assert (
        "clearance_rate = 1 (per year) Natural recovery. Must be a number, above 0 and at most 5."
        in listed
    )
