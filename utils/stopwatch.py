# SPDX-License-Identifier: GPL-2.0-only
"""Time programs against each other on a machine whose speed changes from minute to minute."""

import csv
import os
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path

# Long against refilling the caches, and short against the changes of other people's load.
TURN_SECONDS = 0.25


@dataclass
class Job:
    """A command that prints a table. Its copies run side by side, and the slowest counts."""
    command: list[str]
    copies: int = 1


@dataclass
class Run:
    seconds: float
    megabytes: float
    summary: dict[str, str]


class Process:
    """One copy of a job, which starts with its first turn and ends with the stack at the latest."""

    def __init__(self, command: list[str], stack: ExitStack):
        self.command = command
        self.folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        with (self.folder / "stdout").open("w") as out, (self.folder / "stderr").open("w") as err:
            self.child = subprocess.Popen(command, cwd=self.folder, stdout=out, stderr=err,
                                          env={**os.environ, "OPENBLAS_NUM_THREADS": "1"})
        self.megabytes: Future[float] = stack.enter_context(ThreadPoolExecutor(1)).submit(self.reap)
        stack.callback(self.send, signal.SIGKILL)

    def reap(self) -> float:
        _, status, usage = os.wait4(self.child.pid, 0)
        self.child.returncode = os.waitstatus_to_exitcode(status)
        return float(usage.ru_maxrss) / 1024

    def send(self, number: signal.Signals) -> None:
        if not self.megabytes.done():
            with suppress(ProcessLookupError):
                os.kill(self.child.pid, number)

    def read_summary(self) -> dict[str, str]:
        if self.child.returncode != 0:
            sys.exit(f"error: {' '.join(self.command)} failed:\n"
                     f"{(self.folder / 'stderr').read_text()}")
        return next(csv.DictReader((self.folder / "stdout").read_text().splitlines()))


def time_in_turns(jobs: list[Job]) -> list[Run]:
    """Let one job run at a time, while the others are stopped, and add up the turns of each."""
    seconds = [0.0] * len(jobs)
    started: dict[int, list[Process]] = {}
    runs: dict[int, Run] = {}
    with ExitStack() as stack:
        while len(runs) < len(jobs):
            for index in sorted(set(range(len(jobs))) - set(runs)):
                start = time.perf_counter()
                if index not in started:
                    started[index] = [Process(jobs[index].command, stack)
                                      for _ in range(jobs[index].copies)]
                copies = started[index]
                for copy in copies:
                    copy.send(signal.SIGCONT)
                unfinished = wait([copy.megabytes for copy in copies], TURN_SECONDS).not_done
                for copy in copies:
                    copy.send(signal.SIGSTOP)
                seconds[index] += time.perf_counter() - start
                if not unfinished:
                    summaries = [copy.read_summary() for copy in copies]
                    runs[index] = Run(seconds[index], copies[0].megabytes.result(), summaries[0])
    return [runs[index] for index in range(len(jobs))]
