#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""Time the module beside a NumPy baseline and stock LTE. Run it through utils/benchmark."""

import argparse
import random
import sys
import tempfile
from functools import cached_property
from operator import attrgetter
from pathlib import Path
from typing import Callable, Optional

from stopwatch import Job, Run, time_in_turns

BIN_RATE = ["netmimo-bin-rate", "--scheme=1,1,1,1", "--load=21", "--format=csv"]
PACKETS = ["--traffic=saturated", "--format=csv", "--plots=false"]


def report(what: str, figure: float, unit: str, run: Optional[Run] = None) -> None:
    memory = f"{run.megabytes:6.0f} MB" if run else ""
    print(f"  {what:<52}{figure:10.4g} {unit:<13}{memory}".rstrip(), flush=True)


def scatter(sites: int, folder: Path) -> Path:
    """Write a list of random sites that stand some 2.5 km apart."""
    draw = random.Random(sites)
    side = 2500 * sites ** 0.5
    path = folder / f"{sites}.csv"
    path.write_text("x,y\n" + "".join(f"{draw.uniform(0, side):.0f},{draw.uniform(0, side):.0f}\n"
                                      for _ in range(sites)))
    return path


class Benchmark:
    """A quick figure is the best of several runs, as other load on a machine only adds time."""

    def __init__(self, programs: Path, quick: bool):
        self.programs = programs
        self.repeats = 1 if quick else 3
        self.scale = 0.1 if quick else 1.0

    def compare(self, jobs: list[Job], once: bool = False) -> list[Run]:
        jobs = [Job([str(self.programs / job.command[0]), *job.command[1:]], job.copies)
                for job in jobs]
        rounds = [time_in_turns(jobs)]
        while not once and len(rounds) < self.repeats and rounds[0][0].seconds < 5:
            rounds.append(time_in_turns(jobs))
        return [min(runs, key=attrgetter("seconds")) for runs in zip(*rounds)]

    def compare_per_unit(self, jobs: list[Job], flag: str, least: float, most: float) -> list[Run]:
        """Time one unit of the flag by the difference of two runs, which leaves out start-up."""
        more = least * max(2, round(self.scale * most / least))
        shorts, longs = (self.compare([Job([*job.command, f"--{flag}={amount:g}"], job.copies)
                                       for job in jobs]) for amount in (least, more))
        return [Run(max(long.seconds - short.seconds, 1e-9) / (more - least), long.megabytes,
                    long.summary) for short, long in zip(shorts, longs)]

    def run(self, command: list[str], once: bool = False) -> Run:
        return self.compare([Job(command)], once)[0]

    def per_unit(self, command: list[str], flag: str, least: float, most: float) -> Run:
        return self.compare_per_unit([Job(command)], flag, least, most)[0]

    @cached_property
    def numpy(self) -> Run:
        baseline = Path(__file__).with_name("numpy_baseline.py").resolve()
        return self.per_unit([sys.executable, str(baseline)], "blocks", 5, 150)

    def downlink(self, cells: int, users: int, *flags: str) -> list[str]:
        return ["netmimo-downlink", f"--cells={cells}", f"--usersPerCell={users}", *PACKETS, *flags]

    def engines(self) -> None:
        """One block of 19 cells, M = 50, S = 21, (1,1,1,1)"""
        exact, two = self.compare_per_unit(
            [Job([*BIN_RATE, "--engine=exact", f"--threads={threads}"]) for threads in (1, 2)],
            "blocks", 48, 2400)
        fast = self.per_unit([*BIN_RATE, "--engine=fast"], "blocks", 480, 120000)
        for name, run in [("NumPy", self.numpy), ("exact", exact), ("exact, two threads", two),
                          ("fast", fast)]:
            report(f"{name}, net rate {float(run.summary['simulated']):.2f}", 1e3 * run.seconds,
                   "ms", run)
        report("speed of exact over NumPy", self.numpy.seconds / exact.seconds, "times")
        report("two threads over one", exact.seconds / two.seconds, "times")
        report("fast over exact", exact.seconds / fast.seconds, "times")

    def packets(self) -> None:
        """One simulated second of 19 cells with 10 saturated users each, 20 MHz"""
        study = ["netmimo-lte", "--cells=19", "--usersPerCell=10", *PACKETS]
        stock, plug_in = self.compare_per_unit([Job([*study, "--scheduler=pf"]), Job(study)],
                                               "duration", 0.01, 0.3)

        def report_speed(name: str, run: Run) -> None:
            report(name, run.seconds, "s", run)
            report("  its speed over stock LTE", stock.seconds / run.seconds, "times")

        report("stock LTE", stock.seconds, "s", stock)
        report_speed("the LTE plug-in", plug_in)
        report_speed("fast", self.per_unit(self.downlink(19, 10), "duration", 0.01, 1.01))
        urban = ["netmimo-downlink", "--scenario=dense-urban", "--scheme=1,1,1,1", *PACKETS]
        rzf, mmmse, correlated = (self.downlink(19, 10, flag) for flag in (
            "--precoder=rzf", "--precoder=mmmse", "--fading=correlated"))
        for name, command, least, most in [
                ("exact", self.downlink(19, 10, "--engine=exact"), 0.01, 0.51),
                ("rzf", rzf, 0.01, 1.01),
                ("rzf, every block drawn", [*rzf, "--engine=exact"], 0.01, 0.51),
                ("mmmse", mmmse, 0.01, 1.01),
                ("mmmse, every block drawn", [*mmmse, "--engine=exact"], 0.01, 0.16),
                ("every antenna, as for a precoder of your own",
                 self.downlink(19, 10, "--engine=exact", "--estimator=ls"), 0.002, 0.032),
                ("correlated", correlated, 0.002, 1.002),
                ("correlated, before any transmission repeats", correlated, 0.002, 0.032),
                ("Dense Urban's 57 sectors on 10 MHz", urban, 0.005, 0.105)]:
            one, two, pair = self.compare_per_unit(
                [Job(command), Job([*command, "--threads=2"]), Job(command, copies=2)],
                "duration", least, most)
            report_speed(name, one)
            report("  two threads over one", one.seconds / two.seconds, "times", two)
            # Cores that share a cache or a clock give less than twice, whatever the code does.
            report("  two separate runs over one", 2 * one.seconds / pair.seconds, "times")

    def channel(self) -> None:
        """Making one UMa link of 64 by 4 antennas, and 57 sectors of 64 ports with 570 users"""
        theirs = self.per_unit(["netmimo-link-benchmark", "--model=ns3"], "links", 10, 400)
        ours = self.per_unit(["netmimo-link-benchmark", "--model=netmimo"], "links", 1000, 20000)
        report("ns-3's ThreeGppChannelModel", 1e3 * theirs.seconds, "ms")
        report("netmimo", 1e3 * ours.seconds, "ms")
        report("  its speed over ns-3's", theirs.seconds / ours.seconds, "times")
        if self.repeats > 1:
            run = self.run(["netmimo-downlink", "--scenario=uma", "--antennas=64", *PACKETS],
                           once=True)
            report("that network, planned and run for 3 ms", run.seconds, "s", run)

    def planning(self) -> None:
        """Planning 19 cells, with the program's start-up, and a crowd"""
        for name, command in [
                ("the large-population limit", ["netmimo-plan", "--format=csv", "--plots=false"]),
                ("48 users per cell", self.downlink(19, 48, "--duration=0.5ms"))]:
            run = self.run(command)
            report(name, run.seconds / self.numpy.seconds, "NumPy blocks", run)
        search = self.run(["netmimo-plan-benchmark", "--case=search"], once=True)
        paper, fresh, renewed = (float(seconds) for seconds in search.summary.values())
        report("21 cells of 576 users", paper / self.numpy.seconds, "NumPy blocks")
        report("  the extended search, over that plan", fresh / paper - 1, "times", search)
        report("  the same from the last plan", renewed / paper - 1, "times")

    def scaling(self) -> None:
        """Whole runs with the fast engine, against 19 cells of 10 users for 0.2 s"""
        seconds = 0.2 * self.scale
        base = self.run(self.downlink(19, 10, f"--duration={seconds:g}"))
        report("that run", base.seconds, "s", base)
        for name, cells, users, factor in [("10 times the users", 19, 100, 1),
                                           ("10 times the duration", 19, 10, 10),
                                           ("3 times the cells", 57, 10, 1),
                                           ("10.1 times the cells", 192, 10, 1)]:
            run = self.run(self.downlink(cells, users, f"--duration={factor * seconds:g}"))
            report(name, run.seconds / base.seconds, "times", run)
        if self.repeats > 1:
            run = self.run(self.downlink(57, 576, "--duration=0.01"), once=True)
            report("57 cells of 576 users for 0.01 s", run.seconds, "s", run)

    def growth(self) -> None:
        """More cells, more irregular sites, and less traffic"""
        few, seamless, many = self.compare_per_unit(
            [Job(self.downlink(cells, 10)) for cells in (19, 21, 57)], "duration", 0.01, 1.01)
        report("a second of 57 cells over one of 19", many.seconds / few.seconds, "times", many)
        # The seam of 19 cells keeps their plan away from the joint schemes, which cost more.
        report("  over one of 21, which have no seam", many.seconds / seamless.seconds, "times")
        with tempfile.TemporaryDirectory() as folder:
            few, many = (self.run(["netmimo-downlink", f"--siteFile={scatter(sites, Path(folder))}",
                                   "--usersPerCell=5", "--duration=20ms", *PACKETS])
                         for sites in (60, 600))
        report("600 random sites over 60, whole runs of 20 ms", many.seconds / few.seconds, "times",
               many)
        run = self.run(["netmimo-plan-benchmark", "--case=traffic"])
        report("light traffic over saturation",
               float(run.summary["light"]) / float(run.summary["saturated"]), "times", run)

    def cell_free(self) -> None:
        """Ten times the access points and users under partial MMSE, in whole runs"""
        few, many = (self.run(["netmimo-cell-free", f"--sites={100 * factor}", "--drops=2",
                               f"--users={40 * factor}", "--format=csv"]) for factor in (1, 10))
        report("the book's example, from 100 and 40", many.seconds / few.seconds, "times", many)
        few, many = (self.run(self.downlink(cells, 1, "--family=cell-free", "--layout=square",
                                            "--antennas=4", "--duration=20ms"))
                     for cells in (100, 1024))
        report("planned and run for 20 ms, from 100 to 1024 of each", many.seconds / few.seconds,
               "times", many)


def main() -> None:
    parts: dict[str, Callable[[Benchmark], None]] = {
        "engines": Benchmark.engines, "packets": Benchmark.packets, "channel": Benchmark.channel,
        "planning": Benchmark.planning, "scaling": Benchmark.scaling, "growth": Benchmark.growth,
        "cell-free": Benchmark.cell_free}
    parser = argparse.ArgumentParser(prog="utils/benchmark", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(parts)}; all")
    parser.add_argument("--quick", action="store_true", help="short single runs, for a rough idea")
    parser.add_argument("--programs", type=Path, required=True, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if unknown := set(args.parts) - set(parts):
        parser.error(f"there is no part {min(unknown)}; use {', '.join(parts)}")
    benchmark = Benchmark(args.programs.resolve(), args.quick)
    for name in args.parts or parts:
        print(parts[name].__doc__, flush=True)
        parts[name](benchmark)


if __name__ == "__main__":
    main()
