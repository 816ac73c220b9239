"""Sets aside the numbers that are not wanted, and says which they were."""

from collections import Counter
from collections.abc import Sequence

from chlamydia_book.datasets.reshaping.facts import Fact, Facts
from chlamydia_book.datasets.reshaping.labels import OTHER, POSITIVITY, TOTAL, UNKNOWN
from chlamydia_book.datasets.reshaping.meanings import UNSTATED
from chlamydia_book.errors import InputError


def select(facts: Facts) -> None:
    """Keep chlamydia, men and women of known age, and counts where there are also rates."""
    _keep_chlamydia(facts)
    _prefer_counts(facts)
    _drop_totals(facts)


def _rows(facts: Sequence[Fact]) -> str:
    count = len({fact.row.number for fact in facts})
    return f"{count:,} row{'s' * (count != 1)}"


def _keep_chlamydia(facts: Facts) -> None:
    others = [fact for fact in facts.found if fact.disease == OTHER]
    if not others:
        return
    facts.found = [fact for fact in facts.found if fact.disease != OTHER]
    if all(fact.measure == "population" for fact in facts.found) and any(
        fact.measure != "population" for fact in others
    ):
        raise InputError(
            f"{facts.source} has counts of other diseases, from row {others[0].row.number}, and "
            "none of chlamydia. The models are of chlamydia alone."
        )
    first = others[0]
    named = [first.row.texts[index] for index in first.columns.descriptors]
    example = ", ".join(filter(None, named)) or first.title
    facts.notes.append(
        f"Only chlamydia was kept: other diseases were set aside in {_rows(others)}, such as "
        f"row {first.row.number} ({example[:60]})."
    )


def _prefer_counts(facts: Facts) -> None:
    counted = {fact.measure for fact in facts.found if not fact.base}
    stated = {fact.measure for fact in facts.found if fact.base > 0}
    if "diagnoses" in counted | stated:
        counted.add(POSITIVITY)
    kept = []
    for fact in facts.found:
        if fact.base and (
            fact.measure in counted or (fact.base < 0 and fact.measure in stated)
        ):
            if (
                fact.title not in facts.unused
                and "rate" in fact.columns.values[fact.column]
            ):
                facts.unused.append(fact.title)
        elif fact.base == UNSTATED:
            named = [fact.row.texts[index] for index in fact.columns.descriptors]
            raise InputError(
                f"{facts.source}, row {fact.row.number}: '{' '.join([*named, fact.title])[:80]}' "
                f"is a rate, not a count of {fact.measure.replace(POSITIVITY, 'diagnoses')}. Name "
                "a column of counts with --column, or put the rate's base in its header, as in "
                "'per 100,000' or '%'."
            )
        else:
            kept.append(fact)
    facts.found = kept


def _drop_totals(facts: Facts) -> None:
    kept, totals, unknown = [], [], []
    for fact in facts.found:
        if TOTAL in (fact.sex, fact.age, fact.year):
            totals.append(fact)
        elif UNKNOWN in (fact.sex, fact.age):
            unknown.append(fact)
        else:
            kept.append(fact)
    if (totals or unknown) and not kept and not facts.faults:
        first = (totals or unknown)[0]
        raise InputError(
            f"{facts.source} has only totals or unknowns, as in row {first.row.number}. The models "
            "need counts for men or women, in age bands such as 15-19."
        )
    facts.found = kept
    if totals:
        facts.notes.append(
            f"Totals for both sexes, all ages or all years were set aside, in {_rows(totals)}."
        )
    if unknown:
        facts.notes.append(
            f"Counts for unknown or other sex or age were set aside, in {_rows(unknown)}."
            + _share(unknown, kept)
        )


def _share(unknown: Sequence[Fact], kept: Sequence[Fact]) -> str:
    sums: Counter[bool] = Counter()
    for is_unknown, part in ((True, unknown), (False, kept)):
        for fact in part:
            if fact.measure == "diagnoses" and not fact.base and fact.value == fact.value:
                sums[is_unknown] += round(fact.value)
    if not sums.total():
        return ""
    return f" They hold {sums[True] / sums.total():.1%} of the diagnoses."
