"""Stopping queries."""

from pathlib import Path

import pytest
from colex_trie import Map, Set

# It has far more keys than any search can visit.
HUGE = Set.open(Path(__file__).parents[3] / "tests" / "golden" / "2" / "set-huge.colex")

QUERIES = """search count top complete fuzzy suggest autocomplete typeahead prefixes suffixes
    longest_prefix longest_suffix scan count_nodes count_occurrences nodes""".split()  # noqa: SIM905


def test_an_endless_query_times_out_and_stays_stopped():
    with pytest.raises(TimeoutError, match=r"after 0\.02 s"):
        HUGE.count(glob="*[y-z]?", timeout=0.02)
    results = HUGE.search(glob="*[y-z]?", timeout=0.02)
    for _ in range(2):
        with pytest.raises(TimeoutError):
            next(results)


def test_the_answers_before_a_timeout_are_the_first_ones():
    keys = []
    with pytest.raises(TimeoutError):
        keys.extend(HUGE.search(glob="*?", timeout=0.05))
    assert keys == list(HUGE.search(glob="*?", limit=len(keys)))


@pytest.mark.parametrize("name", QUERIES)
def test_every_query_takes_a_timeout(name):
    query = getattr(Map({"ant": 1, "cat": 2}), name)

    def answer(**options):
        found = query("ant", **options)
        return found if isinstance(found, (int, str)) else list(found)

    assert answer(timeout=60) == answer(timeout=float("inf")) == answer()
    with pytest.raises(TimeoutError):
        answer(timeout=1e-12)
    with pytest.raises(ValueError, match="above zero"):
        answer(timeout=0)
