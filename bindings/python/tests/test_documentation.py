"""The docstrings, and the examples in the manual."""

import inspect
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
