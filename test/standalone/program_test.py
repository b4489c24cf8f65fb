# SPDX-License-Identifier: GPL-2.0-only
"""Runs the programs as users do, each test in a folder of its own."""

import csv
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("NETMIMO_BIN", ROOT / "build" / "bin"))
SMALL = ["--cells=3", "--usersPerCell=8", "--antennas=12", "--duration=2ms", "--offeredLoad=300"]
QUIET = ["--format=csv", "--plots=false"]


class ProgramTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def run_program(self, name, *flags, status=0, **options):
        result = subprocess.run([BIN / f"netmimo-{name}", *flags], cwd=self.folder, text=True,
                                capture_output=True, **options)
        self.assertEqual(result.returncode, status, result.stderr)
        return result

    def summary(self, name, *flags):
        lines = self.run_program(name, *flags).stdout.splitlines()
        self.assertEqual(len(lines), 2)
        return {key: value if key in ("scheme", "scheduler") or not value else float(value)
                for key, value in next(csv.DictReader(lines)).items()}

    def table(self, name):
        with open(self.folder / name, newline="", encoding="utf-8") as file:
            return list(csv.DictReader(file))
