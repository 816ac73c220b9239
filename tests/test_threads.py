import itertools
import threading
from functools import partial

import numpy as np
import pytest

from chlamydia_book import threads


def test_pieces_run_at_once_and_come_back_in_order():
    second_done = threading.Event()

    def work(number):
        if number == 0:
            assert second_done.wait(60)
        second_done.set()
        return -number

    assert list(threads.side_by_side(work, range(9))) == [-n for n in range(9)]


def test_only_a_few_pieces_are_taken_ahead():
    numbers = itertools.count()
    next(threads.side_by_side(str, numbers))
    assert next(numbers) <= threads.MOST_AT_ONCE


@pytest.mark.parametrize("start", [threads.in_background, threads.in_turn])
def test_a_result_or_an_error_reaches_whoever_asks(start):
    assert start(int, "11", base=2).result() == 3
    with pytest.raises(ZeroDivisionError):
        start(divmod, 1, 0).result()


def test_each_job_draws_the_same_numbers_whichever_runs_first():
    def drawn(delays):
        def draw(delay, generator):
            threading.Event().wait(delay)
            return generator.random()

        jobs = {name: partial(draw, delay) for name, delay in delays.items()}
        return threads.together(jobs, np.random.default_rng(0))

    found = drawn({"a": 0.05, "b": 0})
    assert found == drawn({"a": 0, "b": 0.05})
    assert list(found) == ["a", "b"] and found["a"] != found["b"]
