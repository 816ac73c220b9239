"""Every parameter changes some output: run the cells until one differs from the default's."""

from typing import Literal, get_args, get_origin

import pytest

from chlamydia_book import InputError
from chlamydia_book.locations import notebook_path
from chlamydia_book.page import Chapter
from chlamydia_book.running.execute import read_notebook
from chlamydia_book.settings import chapter_names, settings_class
from chlamydia_book.settings.fields import group_of, kinds
from pages import marks, run_cells

# These name a user's file and its headers, and each reader has tests of its own.
ABOUT_FILES = {"data", "columns"}
# For parameters that have no default to nudge.
CHANGES = {
    "ali2015.priors": {"priors": {"false_positive": 0.002}},
    "looker2015.class_shares": {"class_shares": [0.6, 0.3, 0.1]},
    "looker2015.partner_rates": {"partner_rates": [1, 3, 9]},
    "smid2018.only_model": {"only_model": 3},
    "smid2018.what_if": {"what_if": {"immunity": 0.5}},
}
# What a parameter needs before it can act.
SETTING = {"smid2018.scaled_input": {"scale": 0.9}}


def outputs(chapter, values):
    """What each cell shows, in turn."""
    for _, shown in run_cells(read_notebook(notebook_path(chapter)).cells, values, {}):
        yield (
            [o.data for o in shown],
            [fields["results"] for fields in marks(shown, "record")],
        )


def nudged(settings, name):
    field = settings.model_fields[name]
    default, kind = field.default, kinds(field)[0]
    if get_origin(kind) is Literal:
        candidates = [value for value in get_args(kind) if value != default]
    elif kind is bool:
        candidates = [not default]
    elif kind is int:
        candidates = [round(default * 1.1), default + 1, default - 1]
    else:
        assert kind is float and not group_of(field), f"add {name} to CHANGES"
        candidates = [default * 0.9, default * 1.1, 0.1] if default is not None else []
    for value in candidates:
        try:
            settings.from_values({name: value})
        except InputError:
            continue
        if value != default:
            return {name: value}
    raise AssertionError(f"add {name} to CHANGES")


def cases():
    for chapter in chapter_names():
        needs = pytest.mark.authors_files(*settings_class(chapter).collections)
        yield pytest.param(chapter, marks=needs)


@pytest.mark.thorough
@pytest.mark.parametrize("chapter", list(cases()))
def test_every_parameter_changes_some_output(chapter, monkeypatch):
    # These would differ for any change at all.
    monkeypatch.setattr(Chapter, "as_published", False)
    monkeypatch.setattr(Chapter, "notices", lambda _: [])
    monkeypatch.setattr(Chapter, "show_parameters", lambda _: None)
    settings, baselines = settings_class(chapter), {}

    def differs(change, given):
        if str(given) not in baselines:
            baselines[str(given)] = list(outputs(chapter, given))
        changed = outputs(chapter, given | change)
        return any(a != b for a, b in zip(baselines[str(given)], changed, strict=True))

    assert not differs({}, {"quick": True}), "a rerun with the same seed must be the same"
    idle = []
    for name in sorted(set(settings.model_fields) - ABOUT_FILES - {"quick"}):
        change = CHANGES.get(f"{chapter}.{name}") or nudged(settings, name)
        given = SETTING.get(f"{chapter}.{name}", {})
        if not any(differs(change, given | {"quick": quick}) for quick in (True, False)):
            idle.append(name)
    assert idle == []
