import json
import shutil

import pytest

from chlamydia_book import locations
from chlamydia_book.running.values import read_request
from support import invoke, refusal

# Each line uses the one before nine times.
ALIASES = "a0: &a0 [1,]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(9)
)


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
        ("a: " + "[" * 50_000, "nests more than"),
        ("a: &a [*a]", "nests more than"),
        (ALIASES, "10,000 values"),
        (
            ALIASES.replace("[*", "{<<: [*").replace(",]", "]}").replace("[1]}", "{a: 1}"),
            "more than",
        ),
        ("#" * 1_000_001, "larger than 1 MB"),
        ("format_version: 99", "Upgrade"),
        (json.dumps({"format_version": 1, "chapter": "ali2015"}), "a run of ali2015"),
    ],
    ids=lambda text: text[:30],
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


def test_an_alias_within_the_limits_is_read(tmp_path):
    (tmp_path / "values.yaml").write_text("pid_risk: &risk 0.1\ntfi_risk: *risk\n")
    assert settings(file=tmp_path / "values.yaml").tfi_risk == 0.1


def test_a_stray_notebook_among_the_chapters_is_no_chapter(tmp_path, monkeypatch):
    (tmp_path / "chapters").mkdir()
    shutil.copy(locations.SOURCE / "_toc.yml", tmp_path)
    for name in ("looker2015", "Untitled"):
        (tmp_path / "chapters" / f"{name}.ipynb").touch()
    for module in ("locations", "settings"):
        monkeypatch.setattr(f"chlamydia_book.{module}.SOURCE", tmp_path)
    assert invoke("list").output.split()[0] == "looker2015"
    assert "Untitled" not in invoke("list").output


def test_a_typed_prior_is_a_number():
    pairs = [("data", "example"), ("priors.natural_clearance", "0.32")]
    found = read_request("ali2015", None).with_typed(pairs).checked()
    assert found.priors.natural_clearance == 0.32
