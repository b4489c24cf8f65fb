# SPDX-License-Identifier: GPL-2.0-only
"""The benchmark's way of letting programs take turns."""

import os
import sys
import tempfile
import unittest
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "utils"))
from stopwatch import Job, time_in_turns  # noqa: E402


def script(text, *arguments, copies=1):
    return Job(["sh", "-c", text, "sh", *map(str, arguments)], copies)


class Stopwatch(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.file = Path(folder.name, "file")

    @unittest.skipUnless(Path("/proc/self/status").exists(), "needs Linux's /proc")
    def test_a_job_waits_for_its_turn_and_then_goes_on(self):
        # The first can end only once the second has run, which looks whether the first is stopped.
        first, second = time_in_turns([
            script('echo $$ > "$1"; until [ -e "$1.seen" ]; do :; done; printf "job\\nfirst\\n"',
                   self.file),
            script('until [ -s "$1" ] && grep -q "^State:.T" "/proc/$(cat "$1")/status"; do :; '
                   'done; touch "$1.seen"; printf "job\\nsecond\\n"', self.file)])
        self.assertEqual([first.summary, second.summary], [{"job": "first"}, {"job": "second"}])

    def test_copies_run_side_by_side(self):
        run, = time_in_turns([script('echo >> "$1"; until [ $(wc -l < "$1") = 3 ]; do :; done; '
                                     'printf "copies\\n3\\n"', self.file, copies=3)])
        self.assertEqual(run.summary, {"copies": "3"})

    def test_a_failure_is_named_and_ends_the_other_jobs(self):
        with self.assertRaisesRegex(SystemExit, "failed:\nthe cause"):
            time_in_turns([script('echo $$ > "$1"; exec sleep 600', self.file),
                           script('until [ -s "$1" ]; do :; done; echo the cause >&2; exit 1',
                                  self.file)])
        self.assertRaises(ProcessLookupError, os.kill, int(self.file.read_text()), 0)


if __name__ == "__main__":
    unittest.main()
