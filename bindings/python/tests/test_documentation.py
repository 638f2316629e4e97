"""The docstrings, and the examples in the manual."""

import builtins
import csv
import inspect
import keyword
import re
from pathlib import Path

import colex_trie
import colex_trie.dask
import pytest
from colex_trie import marisa

ROOT = Path(__file__).parents[3]


@pytest.mark.parametrize("module", [colex_trie, marisa, colex_trie.dask])
def test_everything_public_has_a_docstring(module):
    for name in module.__all__:
        item = getattr(module, name)
        assert inspect.getdoc(item), name
        if inspect.isclass(item) and not issubclass(item, Exception):
            for member in dir(item):
                assert member.startswith("_") or inspect.getdoc(getattr(item, member)), member


@pytest.mark.parametrize("page", ["README.md", "bindings/python/README.md", "docs/python.md"])
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert examples
    exec("\n".join(examples), {"__name__": "__main__"})


def test_the_program_for_getting_started_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs/getting-started.md").read_text()
    rows = csv.DictReader(re.findall(r"^> (.*,.*)$", page, re.MULTILINE))
    cities = [{**row, "population": int(row["population"])} for row in rows]
    roles = {"key": "name", "weight": "population", "value": "country"}
    colex_trie.Map.from_records(cities, **roles).save("cities.colex")
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], {})
    assert capsys.readouterr().out == "London United Kingdom\nLondon Canada\n"


def names_in_the_package():
    """Returns the name of each public function, class, member and parameter."""
    found = {"colex_trie", "marisa", "dask", "dictionary"}
    for module in [colex_trie, marisa, colex_trie.dask]:
        for name in module.__all__:
            item = getattr(module, name)
            members = dir(item) if inspect.isclass(item) else []
            found |= {name, *members}
            for function in [item, *(getattr(item, member) for member in members)]:
                if inspect.isfunction(getattr(function, "__func__", function)):
                    found |= set(inspect.signature(function).parameters)
    return found


def test_every_name_in_the_manual_exists():
    page = (ROOT / "docs/python.md").read_text()
    prose = re.sub(r"```.*?```", "", page, flags=re.DOTALL)
    # These are names of Python, of pandas, and of the variables in an example.
    others = {"collections", "abc", "surrogateescape", "value_counts", "frame", "names", "lengths"}
    others |= {"set_index", "to_numpy", "pd", "NA", "dataframe", "convert", "string"}
    known = names_in_the_package() | others | {*dir(builtins), *keyword.kwlist, "marisa_trie"}
    for code in re.findall(r"`([^`]+)`", prose):
        if not code.startswith(("pip ", "colex-trie")):
            assert set(re.findall(r"[A-Za-z_]\w*", re.sub(r'"[^"]*"', "", code))) <= known, code
