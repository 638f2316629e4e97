"""`autocomplete`, and maps that are built from records."""

import pickle

import colex_trie
import colex_trie.dask
import dask
import dask.bag
import dask.dataframe
import pandas
import polars
import pyarrow
import pytest
from colex_trie import Map, RecordMatch, Set

TOWNS = [
    {"name": "Munich", "people": 1505005, "names": ["München"], "land": "Germany", "id": 1},
    {"name": "Muncie", "people": 70087, "names": [], "land": "United States", "id": None},
    {"name": "Muncie", "people": None, "names": None, "land": "Germany", "id": 3},
]
ROLES = dict(key="name", weight="people", alias="names", context="land", filter=["land", "id"])


def towns_of(records):
    return Map.from_records(records, **ROLES, value=["id", "land"])


def test_a_record_is_found_by_its_alias_and_context():
    towns = towns_of(TOWNS)
    values = {"id": "1", "land": "Germany"}
    munich = RecordMatch("Munich", "1\tGermany", 1505005, [(0, 7)], "München", values)
    assert towns.autocomplete("munchne germ") == [munich]
    assert towns.autocomplete("munchne germ", typos=False) == []
    assert pickle.loads(pickle.dumps(munich)) == munich
    assert [found.values for found in towns.find_records("munchen", loose=True)] == [values]
    with pytest.raises(TimeoutError):
        towns.find_records("munchen", loose=True, timeout=1e-12)
    assert towns["München"] == "1\tGermany" and towns.stats()["records"] == 3


def test_filters_and_pages():
    towns = towns_of(TOWNS)

    def weights(**options):
        return [found.weight for found in towns.autocomplete("mun", **options)]

    assert weights() == [1505005, 70087, 0]
    assert weights(offset=1, limit=1) == [70087]
    assert weights(where={"land": "Germany"}) == [1505005, 0]
    assert weights(where={"land": ["Germany", "United States"], "id": 3}) == [0]
    assert weights(where={"land": []}) == []
    with pytest.raises(ValueError, match='the filter columns are "id", "land"'):
        weights(where={"country": "DE"})


@pytest.mark.parametrize(
    "frame_of",
    [
        pandas.DataFrame,
        lambda rows: pandas.DataFrame(rows).set_index("name"),
        lambda rows: pandas.DataFrame(rows).convert_dtypes(),
        lambda rows: pyarrow.Table.from_pylist(rows).to_pandas(),
        polars.DataFrame,
        pyarrow.Table.from_pylist,
        iter,
    ],
)
def test_every_kind_of_table_gives_the_same_file(frame_of):
    assert towns_of(frame_of(TOWNS)).tobytes() == towns_of(TOWNS).tobytes()


def test_aliases_in_one_text_are_split():
    rows = [{"name": "Vienna", "names": "Wien | Bécs"}]
    towns = Map.from_records(rows, key="name", alias="names", alias_separator="|")
    assert list(towns) == ["Bécs", "Vienna", "Wien"]
    assert towns.autocomplete("becs") == [RecordMatch("Vienna", "", None, [(0, 4)], "Bécs", {})]


def test_mistakes_are_named(tmp_path):
    with pytest.raises(ValueError, match=r"no record has \['nmes'\]"):
        Map.from_records(TOWNS, key="name", alias="nmes")
    with pytest.raises(ValueError, match="record 1, counted from 0, has no 'id'"):
        Map.from_records(TOWNS, key="id")
    with pytest.raises(TypeError, match="must be a mapping"):
        Map.from_records(["Munich"], key="name")
    with pytest.raises(TypeError, match="compute"):
        towns_of(dask.dataframe.from_pandas(pandas.DataFrame(TOWNS)))
    with pytest.raises(ValueError, match="records cannot be merged"):
        colex_trie.merge([towns_of(TOWNS)], tmp_path / "merged")
    with pytest.raises(ValueError, match="too many words"):
        Set().autocomplete("a " * 51)


def test_the_word_index_is_stored_on_request_and_kept(tmp_path):
    keys = ["Cork", "New York", "York"]
    with dask.config.set(scheduler="threads"):
        bag = dask.bag.from_sequence(keys, npartitions=3)
        from_dask = colex_trie.dask.build(bag, tmp_path / "dask", word_index=True)
    merged = colex_trie.merge([Set(keys[:1], word_index=True), Set(keys[1:])], tmp_path / "merged")
    for towns, is_stored in [(Set(keys), False), (from_dask, True), (merged, True)]:
        assert towns.stats()["has_word_index"] == is_stored
        assert [found.key for found in towns.autocomplete("york")] == ["York", "New York", "Cork"]
    found = Set([b"New York"], key_type=bytes).autocomplete(b"yor")
    assert found == [RecordMatch(b"New York", None, None, [(4, 7)], None, None)]
