"""Columns of pandas, NumPy, pyarrow and polars, against plain lists."""

import random
import subprocess
import sys

import numpy
import pandas
import polars
import pyarrow
import pytest
from colex_trie import Columns, Map, Set

RNG = random.Random(1)
# Views keep short strings in place, and others apart.
WORDS = ["".join(RNG.choices("abé水", k=RNG.choice([0, 1, 3, 20]))) for _ in range(300)]
KEYS = sorted(set(WORDS[:150]))


def chunked(items, kind):
    whole = pyarrow.array([items[0], *items], kind)
    return pyarrow.chunked_array([whole[1:7], whole[:0], whole[7:]])


ARROW = {
    "string": pyarrow.array,
    "large": lambda items: pyarrow.array(items, pyarrow.large_string()),
    "view": lambda items: pyarrow.array(items, pyarrow.string_view()),
    "chunks": lambda items: chunked(items, pyarrow.string()),
    "chunks of views": lambda items: chunked(items, pyarrow.string_view()),
    "categories": lambda items: pyarrow.array(items).dictionary_encode(),
    "table": lambda items: pyarrow.table({"name": items}),
    "polars": polars.Series,
    "polars categories": lambda items: polars.Series(items, dtype=polars.Categorical),
}
PANDAS = {
    "series": pandas.Series,
    "objects": lambda items: pandas.Series(items, dtype=object),
    "python strings": lambda items: pandas.Series(items, dtype="string[python]"),
    "pandas categories": lambda items: pandas.Series(items, dtype="category"),
    "index": pandas.Index,
    "frame": lambda items: pandas.DataFrame({"name": items}),
}
NUMPY = {
    "characters": numpy.array,
    "big-endian with strides": lambda items: numpy.array(items, ">U30").repeat(2)[::2],
    "numpy objects": lambda items: numpy.array(items, object),
    "numpy strings": lambda items: numpy.array(items, "T"),
}
FORMS = ARROW | PANDAS | NUMPY


@pytest.mark.parametrize("form", FORMS)
def test_a_column_builds_and_looks_up_as_its_list_does(form):
    assert Set(FORMS[form](WORDS)).tobytes() == Set(WORDS).tobytes()
    asked = WORDS if form in NUMPY else [*WORDS, None]
    lengths = {key: len(key) for key in KEYS}
    column, found = FORMS[form](asked), Map(lengths)
    for answers, expected in [
        (found.ids(column), [KEYS.index(key) if key in lengths else None for key in asked]),
        (found.get_many(column), [lengths.get(key) for key in asked]),
        (found.get_many(column, 99), [lengths.get(key, 99) for key in asked]),
        (found.contains_many(column), [key in lengths for key in asked]),
    ]:
        if form in ARROW:
            assert isinstance(answers, pyarrow.Array) != form.startswith("polars")
            assert polars.Series(answers).to_list() == answers.to_pylist() == expected
        else:
            assert type(answers) is list and answers == expected


def test_the_answers_for_polars_still_read_like_a_list():
    ids = Set(["a", "b"]).ids(polars.Series(["b", "x"]))
    assert ids == [1, None] == list(ids) and ids[0] == 1 and len(ids) == 2


@pytest.mark.parametrize("value", [2**64 - 1, -3, 0.5, b"\xff", "é"])
def test_each_kind_of_value_has_its_arrow_type(value):
    values = pyarrow.array([value], pyarrow.uint64() if value == 2**64 - 1 else None)
    built = Map(pyarrow.table({"key": ["a"], "value": values}))
    assert built.tobytes() == Map({"a": value}).tobytes()
    assert built.get_many(pyarrow.array(["x", "a"])).to_pylist() == [None, value]
    assert built.get_many(pyarrow.array(["x"]), value).to_pylist() == [value]


def test_a_large_batch_keeps_its_order():
    numbers = [RNG.randrange(3000) for _ in range(70_000)]
    even = Map({str(number): number for number in range(0, 3000, 2)}, preset="balanced")
    expected = [None if number % 2 else number for number in numbers]
    assert even.get_many(pyarrow.array(map(str, numbers))).to_pylist() == expected
    assert even.get_many(map(str, numbers)) == expected


@pytest.mark.parametrize("dtype", ["bool", "int8", "uint16", ">i4", "int64", "float16", "float64"])
def test_tables_and_arrays_give_maps(dtype, tmp_path):
    numbers = numpy.array([1, 0, 1], dtype)
    expected = Map(zip("abc", numbers.tolist(), strict=True)).tobytes()
    native = numbers.astype(numbers.dtype.newbyteorder("="))
    frame = pandas.DataFrame({"key": list("abc"), "value": native}, index=[7, 8, 9])
    for entries in [
        frame,
        frame.astype({"key": object}),
        frame.set_index("key"),
        frame.set_index("key")["value"],
        pyarrow.table({"key": list("abc"), "value": native}),
        polars.DataFrame({"key": list("abc"), "value": native}),
        Columns(numpy.array(list("abc")), numbers),
        Columns(list("abc"), list(numbers)),
    ]:
        assert Map(entries).tobytes() == expected
        assert Map.build(entries, tmp_path / "m").tobytes() == expected


def test_a_third_column_has_weights():
    frame = pandas.DataFrame({"town": ["York", "York"], "land": ["US", "GB"], "people": [44, 156]})
    towns = Map(frame, weights=True, duplicates="all")
    assert [(hit.value, hit.weight) for hit in towns.typeahead("y")] == [("GB", 156), ("US", 44)]


def test_bytes_and_strays_pass_through_columns():
    for column in [numpy.array([b"\xff", b"a\0b"]), pyarrow.array([b"\xff", b"a\0b"])]:
        assert Set(column, key_type=bytes) == {b"\xff", b"a\0b"}
    assert Set(numpy.array(["\udcff", "é"])) == {"\udcff", "é"}
    assert not Set(pyarrow.array([])) and not Map(pandas.DataFrame(columns=["key", "value"]))


TOWNS = Map({"Paris": 1})


@pytest.mark.parametrize(
    ("mistake", "error", "says"),
    [
        (lambda: TOWNS.get_many("Paris"), TypeError, "not one string"),
        (lambda: TOWNS.ids(b"Paris"), TypeError, "not one string"),
        (lambda: TOWNS.get_many(["Paris", 3]), TypeError, "must be str"),
        (lambda: TOWNS.contains_many([1.5]), TypeError, "must be str"),
        (lambda: TOWNS.ids(list(pyarrow.array(["Paris"]))), TypeError, "must be str"),
        (lambda: TOWNS.ids(pyarrow.array([b"Paris"])), TypeError, "each is bytes"),
        (lambda: TOWNS.ids(numpy.arange(3)), TypeError, "each is a number"),
        (lambda: TOWNS.ids(pyarrow.array([[1]])), TypeError, "strings or numbers"),
        (lambda: TOWNS.ids(pyarrow.table({"a": ["x"], "b": ["y"]})), TypeError, "one column"),
        (lambda: Set(pandas.DataFrame({"a": ["x"], "b": ["y"]})), TypeError, "one column"),
        (lambda: Set(pyarrow.array(["a", None])), ValueError, "row 1.* no key"),
        (lambda: Map(Columns(["a"], [1, 2])), ValueError, "lengths"),
        (lambda: Map(pyarrow.table({"a": ["x", "y"], "b": [1, None]})), ValueError, "no value"),
        (lambda: Map(pyarrow.table({"a": ["x"], "b": ["y"], "c": [1]})), TypeError, "3 columns"),
        (
            lambda: Map(pyarrow.table({"a": ["x"], "b": [2**61 + 1]}), values="f64"),
            ValueError,
            "round",
        ),
        (lambda: Map(Columns(numpy.array(["a"]), numpy.array([numpy.nan]))), ValueError, "NaN"),
    ],
)
def test_mistakes_are_named(mistake, error, says):
    with pytest.raises(error, match=says):
        mistake()


def test_none_of_the_packages_is_needed():
    program = """
import sys
sys.modules["pyarrow"] = None
from colex_trie import Map
assert not {"numpy", "pandas", "polars"} & set(sys.modules)
import pandas
counts = Map(pandas.Series(["a", "b", "a"]).value_counts())
assert counts.get_many(pandas.Series(["a", None])) == [2, None]
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_sparse_columns_are_read_whole():
    names, counts = (pandas.Series(pandas.arrays.SparseArray(one)) for one in (["a", "b"], [0, 7]))
    assert Map(Columns(names, counts)) == {"a": 0, "b": 7}
