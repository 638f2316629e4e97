"""Runs the reader as a command."""

import subprocess
import sys
import unittest

from golden_files import GOLDEN, READER, entries, keys


class Command(unittest.TestCase):
    def run_on(self, name: str, *arguments: str) -> tuple[int, bytes]:
        command = [sys.executable, READER, GOLDEN / name, *arguments]
        done = subprocess.run(command, capture_output=True, check=False)
        self.assertEqual(bool(done.stderr), done.returncode == 2, done.stderr)
        return done.returncode, done.stdout

    def test_answers(self) -> None:
        lines = [key + b"\n" for key in keys("map")]
        self.assertEqual(self.run_on("map.colex", "list"), (0, b"".join(lines)))
        self.assertEqual(self.run_on("map.colex", "get", ""), (0, b"\t0\t0\n"))
        matches = b"".join(line for line in lines if b"na" in line)
        self.assertEqual(self.run_on("map.colex", "search", "na"), (0, matches))

    def test_sorts_of_values(self) -> None:
        self.assertEqual(self.run_on("2/float.colex", "get", ""), (0, b"\t0\t-1.5\n"))
        text = b"\t0\t0 of the 0 rivers of the north\n"
        self.assertEqual(self.run_on("2/text-lists.colex", "get", ""), (0, text))

    def test_a_line_for_each_value(self) -> None:
        found = [entry for entry in entries("2/map-lists") if entry.key.isalpha()]
        entry = max(found, key=lambda entry: len(entry.values))
        self.assertGreater(len(entry.values), 1)
        lines = [b"%s\t%d\t%d\n" % (entry.key, entry.id, value) for value in entry.values]
        answer = self.run_on("2/map-lists.colex", "get", entry.key.decode())
        self.assertEqual(answer, (0, b"".join(lines)))

    def test_failures(self) -> None:
        self.assertEqual(self.run_on("map.colex", "get", "absent"), (1, b""))
        self.assertEqual(self.run_on("map.entries", "list"), (2, b""))
        self.assertEqual(self.run_on("map.colex", "get"), (2, b""))
