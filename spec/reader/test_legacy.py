"""Checks the fields that only encoding 1 has, and that no query reads."""

import unittest

from dictionary import Dictionary
from golden_files import ENCODING_1, having, opened
from graph_facts import key_counts, keys_before
from legacy import Fork, Run


class FirstRelease(unittest.TestCase):
    def test_owners(self) -> None:
        for name in ENCODING_1:
            automaton = opened(name).automaton
            slots = range(0, automaton.symbols.len, 1024)
            pages = [automaton.shape.owner(slot) // 1024 for slot in slots]
            self.assertEqual(list(automaton.shape.owners), pages, name)

    def test_there_are_no_more_chains_than_the_width(self) -> None:
        for name in ENCODING_1:
            found = opened(name)
            self.assertLessEqual(found.automaton.chains.count, found.summary.width, name)

    def test_hubs(self) -> None:
        sorts = set()
        for name in having("shortcut"):
            with self.subTest(name):
                found = opened(name)
                self.assertEqual(found.shortcut.hubs[0].state, 0)
                for hub in found.shortcut.hubs.values():
                    sorts.add(type(hub))
                    if isinstance(hub, Run):
                        self.check_run(found, hub)
                    else:
                        self.check_fork(found, hub)
        self.assertEqual(sorts, {Fork, Run})

    def check_run(self, found: Dictionary, run: Run) -> None:
        self.assertTrue(run.labels)
        state = run.state
        for label in run.labels:
            self.assertEqual(len(found.automaton.slots(state)), 1)
            state = found.automaton.edge(state, label).target
        self.assertEqual(found.shortcut.hubs[run.address].state, state)

    def check_fork(self, found: Dictionary, fork: Fork) -> None:
        automaton = found.automaton
        self.assertEqual(fork.accepts, automaton.accepts(fork.state))
        labels = [branch.label for branch in fork.branches]
        self.assertEqual(labels, sorted(set(labels)))
        for branch in fork.branches:
            edge = automaton.edge(fork.state, branch.label)
            self.assertEqual(found.shortcut.hubs[branch.address].state, edge.target)
            expected = (0, 0)
            if found.ids is not None:
                expected = (keys_before(automaton, edge), key_counts(automaton)[edge.target])
            self.assertEqual((branch.keys_before, branch.keys_through), expected)

    def test_hub_table(self) -> None:
        for name in having("shortcut"):
            shortcut = opened(name).shortcut
            self.assertTrue(any(shortcut.table), name)
            for address in shortcut.table:
                if address != 0:
                    hub = shortcut.hubs[address]
                    self.assertIs(shortcut.hub_of(hub.state), hub, name)
