"""Indexes, missing values and unusual types in data frames."""

import pickle
import subprocess
import sys
import warnings

import colex_trie.dask
import dask.dataframe
import numpy
import pandas
import polars
import pyarrow
import pytest
from colex_trie import Columns, Map, Set

FRAME = pandas.DataFrame({"k": ["a", "b"], "land": ["FR", "US"], "people": [5, 7]})
NUMBERS = Map({"a": 1, "b": 2})


def test_an_index_of_strings_has_the_keys_of_a_weighted_map():
    towns = Map(FRAME.set_index("k"), weights=True)
    assert dict(towns) == {"a": "FR", "b": "US"} and towns.get_weights("b") == [7]


def test_an_ignored_index_of_strings_gets_a_warning(tmp_path):
    indexed = FRAME.set_index("k")
    with pytest.warns(UserWarning, match="index of strings was ignored") as caught:
        assert dict(Map(indexed)) == {"FR": 5, "US": 7}
    assert caught[0].filename == __file__
    lazy = dask.dataframe.from_pandas(indexed, npartitions=1)
    with pytest.warns(UserWarning, match="index of strings"), dask.config.set(scheduler="sync"):
        colex_trie.dask.build(lazy, tmp_path / "m")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        Map(FRAME[["k", "people"]])


def test_extension_types_are_not_read_as_their_storage():
    periods = pandas.Series(pandas.period_range("2020-01", periods=2, freq="M"))
    objects = polars.Series([object(), object()], dtype=polars.Object)
    for column in [periods, pyarrow.array(periods), objects]:
        with pytest.raises(TypeError, match="strings or numbers"):
            Map(Columns(["a", "b"], column))
    with pytest.raises(TypeError, match=r"pandas\.period"):
        Map(pyarrow.table({"k": ["a", "b"], "v": pyarrow.array(periods)}))


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        (polars.Series([]), []),
        (polars.Series([None, None]), [None, None]),
        (numpy.array(["a", numpy.nan, pandas.NA, None], dtype=object), [1, None, None, None]),
        (pandas.array(["a", None], dtype="string"), [1, None]),
        (pandas.Categorical(["a", None]), [1, None]),
        (pandas.Series([numpy.nan, numpy.nan]), [None, None]),
        (polars.Series([None], dtype=polars.Int64), [None]),
        (["a", None, float("nan")], [1, None, None]),
    ],
)
def test_a_missing_value_is_an_absent_key(keys, expected):
    assert list(NUMBERS.get_many(keys)) == expected
    assert len(NUMBERS.ids(keys)) == len(NUMBERS.contains_many(keys)) == len(expected)


def test_a_number_is_still_no_key_and_a_missing_key_is_still_no_entry():
    with pytest.raises(TypeError):
        NUMBERS.get_many(pandas.Series([numpy.nan, 1.0]))
    with pytest.raises(ValueError, match="has no key"):
        Set(pandas.Series([numpy.nan]))


@pytest.mark.parametrize("column", [["x", "y"], [-1, 2], [0.5, 2.0]])
def test_the_values_in_numpy_rows_decide_the_kind(column):
    frame = pandas.DataFrame({"k": ["a", "b"], "v": column})
    records = frame.to_records(index=False)
    for entries in [records, list(records), frame.to_numpy()]:
        assert dict(Map(entries)) == dict(zip("ab", column, strict=True))


def test_the_counts_of_one_column_of_a_frame_make_a_map():
    counts = pandas.DataFrame({"k": ["a", "b", "a"]})[["k"]].value_counts()
    assert dict(Map(counts)) == {"a": 2, "b": 1}


def test_polars_takes_the_answers_as_a_series():
    frame = polars.DataFrame({"k": ["a", "x", None]})
    assert frame.filter(Set(["a"]).contains_many(frame["k"]))["k"].to_list() == ["a"]
    values = polars.col("k").map_batches(NUMBERS.get_many, return_dtype=polars.UInt64)
    assert frame.select(values)["k"].to_list() == [1, None, None]

    answers = NUMBERS.get_many(frame["k"])
    assert answers and answers != [1] and answers[:2] == [1, None] and answers[0] == 1
    assert pyarrow.array(answers).to_pylist() == [1, None, None]
    assert type(answers.fill_null(0)) is type(pickle.loads(pickle.dumps(answers))) is polars.Series


def test_importing_the_package_does_not_load_slow_modules():
    program = """
import sys, colex_trie
assert not {"dataclasses", "inspect", "typing"} & set(sys.modules)
assert colex_trie.Match("a", 1, 1, []).key == "a" and "Match" in dir(colex_trie)
"""
    subprocess.run([sys.executable, "-c", program], check=True)
