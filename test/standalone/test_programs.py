# SPDX-License-Identifier: GPL-2.0-only
"""The programs as users meet them: flags, output, files and exit status."""

import csv
import math
import os
import re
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


class Results(ProgramTest):
    """Expected figures are from test/reference and the model that made it."""

    def test_bin_rate(self):
        row = self.summary("bin-rate", "--layout=line", "--scheme=2,2,1,1", "--load=16", "--x=425",
                           "--blocks=50", "--format=csv")
        self.assertAlmostEqual(row["closed_form"], 29.954474, 5)
        self.assertAlmostEqual(row["simulated"], 30.505, delta=4 * (row["std_error"] + 0.018))

    def test_bin_rate_takes_any_location_of_the_bin(self):
        row = self.summary("bin-rate", "--layout=line", "--scheme=1,1,1,1", "--load=14",
                           "--x=-3125", "--blocks=2", "--format=csv")
        self.assertAlmostEqual(row["closed_form"], 82.652198, 5)

    def test_an_unbounded_limit_is_an_empty_cell(self):
        row = self.summary("bin-rate", "--cells=1", "--blocks=2", "--format=csv")
        self.assertEqual(row["infinite_antennas"], "")

    def test_plan_reports_both_means_and_the_seam(self):
        row = self.summary("plan", *QUIET)
        self.assertAlmostEqual(row["cell_efficiency"], 45.6, delta=0.05)
        self.assertAlmostEqual(row["centre_efficiency"], 49.0, delta=0.05)
        self.assertIn("--cells=21", self.run_program("plan", "--bins=1", *QUIET).stderr)
        self.assertNotIn("seam", self.run_program("plan", "--bins=1", "--cells=21", *QUIET).stderr)

    def test_flags_reach_the_model(self):
        for flags, expected in [(["--pilotPower=0.005"], 45.70),
                                (["--ns3::netmimo::TddPhy::PilotPower=22.9897"], 45.70),
                                (["--fairness=maxmin"], 34.132),
                                (["--fairness=1e6"], 34.132),
                                (["--antennas=20", "--scheme=F3C3J1Q1"], 24.529)]:
            with self.subTest(flags):
                row = self.summary("plan", "--cells=21", *QUIET, *flags)
                self.assertAlmostEqual(row["cell_efficiency"], expected, delta=0.005)

    def test_downlink_compares_on_one_drop_and_draws(self):
        out = "my results; $(true) 'x'"
        result = self.run_program("downlink", *SMALL, f"--outputDir={out}")
        self.assertRegex(result.stdout, r"^scheme +mixed +F1C1J0Q1\n")
        self.assertIn("50%", result.stderr)
        users = self.table(f"{out}/netmimo-downlink-users.csv")
        drops = [[(u["node_id"], u["x_m"], u["y_m"]) for u in users if u["scheme"] == scheme]
                 for scheme in ("mixed", "F1C1J0Q1")]
        self.assertEqual(len(drops[0]), 24)
        self.assertEqual(drops[0], drops[1])
        self.assertEqual(len(self.table(f"{out}/netmimo-downlink-bins.csv")), 32)
        shares = [float(s["share"]) for s in self.table(f"{out}/netmimo-downlink-services.csv")]
        self.assertAlmostEqual(sum(shares), 2)
        for name in ("map", "rates"):
            image = self.folder / out / f"netmimo-downlink-{name}.png"
            self.assertEqual(image.read_bytes()[:4], b"\x89PNG")
        self.assertEqual(len(list((self.folder / out).iterdir())), 6)

    def test_tables_add_up_to_the_summary(self):
        row = self.summary("downlink", *SMALL, *QUIET, "--ns3::netmimo::CentralMac::QueueSize=3p")
        self.assertGreater(row["dropped_queue_full"], 0)
        self.assertEqual(row["offered_packets"],
                         row["delivered_packets"] + row["queued_packets"]
                         + sum(n for key, n in row.items() if key.startswith("dropped_")))
        users = self.table("netmimo-downlink-users.csv")
        bins = self.table("netmimo-downlink-bins.csv")
        self.assertAlmostEqual(sum(float(u["mbps"]) for u in users) / 3, row["cell_mbps"], 5)
        self.assertAlmostEqual(sum(float(b["delivered_bit_per_symbol"]) for b in bins),
                               row["cell_efficiency"], 5)

    def test_run_number_decides_the_result(self):
        first, again, other = (self.run_program("downlink", *SMALL, *QUIET, f"--RngRun={n}").stdout
                               for n in (2, 2, 3))
        self.assertEqual(first, again)
        self.assertNotEqual(first, other)

    def test_zero_throughput_is_explained(self):
        result = self.run_program("downlink", *SMALL, "--format=csv", "--layout=line",
                                  "--link=shannon", "--ns3::netmimo::TddPhy::TxPower=-50")
        row = next(csv.DictReader(result.stdout.splitlines()))
        self.assertEqual((row["cell_mbps"], row["unserved_users"]), ("0", "24"))
        self.assertRegex(result.stderr, r"nothing to 24 users: \d+ are out of coverage")
        self.assertIn("Wrote netmimo-downlink-rates.png", result.stderr)
        self.assertNotIn("nan", result.stdout)

    def test_tcp_reaches_every_user(self):
        row = self.summary("downlink", "--cells=3", "--usersPerCell=2", "--antennas=12",
                           "--traffic=tcp", *QUIET)
        self.assertGreater(row["uplink_cell_mbps"], 0)
        for name, least_bytes in [("users", 100000), ("uplink", 1000)]:
            for user in self.table(f"netmimo-downlink-{name}.csv"):
                self.assertGreater(int(user["delivered_bytes"]), least_bytes)

    def test_one_tcp_flow_fills_the_link(self):
        # The peak is 100 blocks of 83 symbols of 5.52 bits in nine slots of ten: 82 Mb/s.
        row = self.summary("downlink", "--cells=1", "--usersPerCell=1", "--traffic=tcp",
                           "--duration=0.4s", *QUIET)
        self.assertGreater(row["cell_mbps"], 0.9 * 82)
        self.assertEqual(row["dropped_queue_full"], 0)

    def test_downloads_slow_down_under_load(self):
        self.run_program("downloads", "--cells=1", "--antennas=4", "--points=2", "--files=30",
                         "--offeredLoad=60")
        rows = self.table("netmimo-downloads-loads.csv")
        self.assertEqual([(r["scheme"], r["offered_mbps_per_cell"], r["unfinished_files"])
                          for r in rows],
                         [(s, load, "0") for s in ("mixed", "F1C1J0Q1") for load in ("30", "60")])
        times = [float(r["download_ms_p50"]) for r in rows]
        # 50 kB need 17 ms at the peak rate: 25 blocks of 83 symbols of 5.52 bits per 0.5 ms.
        self.assertTrue(17 < times[0] < times[1] and 17 < times[2] < times[3], times)
        self.assertTrue((self.folder / "netmimo-downloads-times.png").exists())

    def test_lte_gains_from_netmimo(self):
        rows = [self.summary("lte", "--cells=1", "--usersPerCell=6", "--antennas=16",
                             "--duration=20ms", "--offeredLoad=20", f"--scheduler={name}",
                             "--ns3::LteEnbNetDevice::DlBandwidth=25", *QUIET)
                for name in ("pf", "netmimo")]
        # One user at a time cannot pass LTE's peak of 18.3 Mb/s on 5 MHz.
        self.assertTrue(5 < rows[0]["cell_mbps"] < 18.3 < rows[1]["cell_mbps"] / 3, rows)
        self.assertEqual(len(self.table("netmimo-lte-users.csv")), 6)

    def test_native_devices_run_beside_lte(self):
        lte, native = map(float, re.findall(r"[\d.]+", self.run_program("beside-lte").stdout))
        self.assertTrue(0 < lte < 18.3 / 4, lte)
        self.assertAlmostEqual(native, 16.384, delta=0.2)

    def test_the_textbook_table(self):
        """The authors' stored results for 20 antennas, from five drops."""
        book = {"mr": 9.81, "zf": 18.52, "rzf": 20.10, "smmse": 21.74, "mmmse": 22.81}
        row = self.summary("textbook", "--drops=4", "--blocks=20", "--format=csv")
        for precoder, expected in book.items():
            self.assertAlmostEqual(row[precoder], expected, delta=0.15 * expected)
            self.assertGreater(row[f"{precoder}_instantaneous"], row[precoder])
        self.assertEqual(sorted(book, key=row.get), list(book))

    def test_a_users_precoder_tends_to_zero_forcing(self):
        lines = self.run_program("own-precoder").stdout.splitlines()[1:]
        zero_forcing, *sweeps = (float(line.split("\t")[1]) for line in lines)
        self.assertEqual(sweeps, sorted(sweeps))
        self.assertLess(sweeps[0], 0.8 * zero_forcing)
        self.assertAlmostEqual(sweeps[-1], zero_forcing, delta=0.03 * zero_forcing)

    def test_link_flags_reach_the_engine(self):
        def deliver(*flags):
            return self.summary("downlink", *SMALL, *QUIET, "--traffic=saturated", "--link=shannon",
                                "--layout=square", "--cells=4", *flags)["cell_efficiency"]

        self.assertGreater(deliver("--precoder=mmmse"), deliver("--precoder=mr"))
        self.assertGreater(deliver("--fading=correlated"),
                           deliver("--fading=correlated", "--estimator=ls"))
        self.assertEqual(deliver("--fading=rician"), deliver(
            "--ns3::netmimo::ExactLinkEngine::Fading=ns3::netmimo::RicianFading"))

    def test_extended_modes_are_listed(self):
        result = self.run_program("downlink", "--cells=7", "--usersPerCell=20", "--duration=1ms",
                                  "--family=extended", "--ns3::netmimo::Planner::SearchRounds=6",
                                  "--plots=false")
        self.assertRegex(result.stdout, r"^scheme +extended +F1C1J0Q1\n")
        modes = {m["mode"]: float(m["share"]) for m in self.table("netmimo-downlink-modes.csv")}
        services = [float(s["share"]) for s in self.table("netmimo-downlink-services.csv")
                    if s["scheme"] == "extended"]
        self.assertAlmostEqual(sum(modes.values()) + sum(services), 1, 5)

    def test_plan_rates_the_extended_family(self):
        row = self.summary("plan", "--cells=3", "--bins=4", "--family=extended", *QUIET,
                           "--ns3::netmimo::Planner::SearchRounds=8")
        bins = self.table("netmimo-plan-bins.csv")
        self.assertAlmostEqual(sum(float(b["planned_bit_per_symbol"]) for b in bins),
                               row["cell_efficiency"], 5)
        self.assertGreater(row["cell_efficiency"],
                           sum(float(b["paper_bit_per_symbol"]) for b in bins))

    def test_fifty_antennas_do_the_work_of_five_hundred(self):
        def deliver(*flags):
            row = self.summary("downlink", "--cells=21", "--users=grid", "--usersPerCell=576",
                               "--traffic=saturated", "--link=shannon", *QUIET, *flags)
            bins = self.table("netmimo-downlink-bins.csv")
            return row["cell_efficiency"], [float(b["delivered_bit_per_symbol"]) for b in bins]

        extended, bins = deliver("--family=extended", "--antennas=50")
        self.assertGreaterEqual(extended, deliver("--scheme=1,1,0,1", "--antennas=500")[0])
        for rate, papers in zip(bins, deliver("--antennas=50")[1], strict=True):
            self.assertGreaterEqual(rate, 0.98 * papers)

    def test_minimal_scripts(self):
        self.assertEqual(self.run_program("hex-minimal").stdout, "Delivered 1520 of 1520 packets\n")
        rows = self.run_program("line-minimal").stdout.splitlines()[1:]
        self.assertEqual(len(rows), 10)
        for row in rows:
            _, planned, delivered = map(float, row.split())
            self.assertAlmostEqual(delivered / planned, 1, delta=0.1)


class OwnSites(ProgramTest):
    RUN = ["--antennas=12", "--duration=1ms", "--traffic=saturated", "--format=csv"]

    def test_the_samples_run_however_they_are_saved(self):
        results = []
        for encoding, marks in [("utf-8", ",."), ("utf-16", ";,")]:
            for name in ("sites", "users"):
                text = (ROOT / f"examples/data/{name}.csv").read_text()
                (self.folder / name).write_text(text.translate(str.maketrans(",.", marks)),
                                                encoding=encoding)
            results.append(self.summary("downlink", "--siteFile=sites", "--userFile=users",
                                        *self.RUN, "--plots=false"))
        self.assertEqual(results[0], results[1])
        self.assertEqual(results[0]["unserved_users"], 0)
        self.assertEqual(self.table("netmimo-downlink-users.csv")[11]["name"], "U12")

    def test_names_stay_text(self):
        names = ["=1+1", 'a,"b"', r"$\\oops{$", "two\nlines", "東京"]
        with open(self.folder / "sites", "w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([("name", "x", "y"),
                                        *((name, 900 * i, i * i) for i, name in enumerate(names))])
        result = self.run_program("downlink", "--siteFile=sites", "--usersPerCell=2", *self.RUN)
        self.assertEqual([site["name"] for site in self.table("netmimo-downlink-sites.csv")],
                         ["'=1+1", *names[1:]])
        self.assertIn("Wrote netmimo-downlink-map.png", result.stderr)

    def test_flags_change_the_channel_but_not_the_drop(self):
        runs = []
        for flag in ("--shadowing=0", "--shadowing=8", "--speed=100"):
            self.run_program("downlink", "--cells=3", "--usersPerCell=4", *self.RUN,
                             "--plots=false", flag)
            runs.append(self.table("netmimo-downlink-users.csv"))
        for still, shadowed, fast in zip(*runs):
            self.assertEqual(still["x_m"], shadowed["x_m"])
            self.assertNotEqual(still["signal_db"], shadowed["signal_db"])
            self.assertAlmostEqual(math.dist(*((float(u["x_m"]), float(u["y_m"]))
                                               for u in (still, fast))), 0.1, 4)

    def test_sectors_wrap_around(self):
        (self.folder / "sites").write_text("x,y,name\n0,0,A\n2000,500,B\n")
        self.run_program("downlink", "--siteFile=sites", "--sectors=3", "--wrapAround=4000x3000",
                         "--usersPerCell=2", *self.RUN, "--plots=false")
        self.assertEqual([site["name"] for site in self.table("netmimo-downlink-sites.csv")],
                         list("AAABBB"))


class BadInput(ProgramTest):
    def assert_refused(self, name, flags, text):
        with self.subTest(name=name, flags=flags):
            result = self.run_program(name, *flags, status=2)
            self.assertEqual(result.stdout, "")
            self.assertRegex(result.stderr, r"\Aerror: [^\n]+; [^\n]+\n\Z")
            self.assertIn(text, result.stderr)
            self.assertEqual(list(self.folder.iterdir()), [])

    def test_every_number_is_checked(self):
        numbers = {"plan": ["cells", "antennas", "blockLength", "pilotPower", "bins"],
                   "bin-rate": ["load", "blocks"],
                   "textbook": ["antennas", "drops", "blocks"],
                   "downlink": ["usersPerCell", "duration", "offeredLoad", "packetSize"],
                   "downloads": ["fileSize", "files", "points", "offeredLoad"]}
        for name, flags in numbers.items():
            for flag in flags:
                for value in ["0", "-1", "abc", "4x", "nan", "inf", "1e999", "1e12", "", "1\n2"]:
                    self.assert_refused(name, [f"--{flag}={value}"], f"--{flag}")

    def test_mistakes_name_their_mend(self):
        for name, flags, text in [
            ("plan", "--cells=20", "use 19 or 21"),
            ("plan", "--cells=2.6", "use 3"),
            ("plan", "--bins=10", "use 9 or 16"),
            ("plan", "--layout=ring", "use hex or line or square"),
            ("plan", "--layout=square", "only on a lattice"),
            ("downlink", "--layout=square --cells=19", "use 16 or 25"),
            ("downlink", "--family=modern", "paper or extended"),
            ("downlink", "--family=extended --scheme=1,1,1,1", "use mixed"),
            ("bin-rate", "--family=extended", "one bin at a time"),
            ("bin-rate", "--precoder=best", "zf or rzf"),
            ("textbook", "--fading=flat", "rayleigh or correlated"),
            ("textbook", "--estimator=none", "mmse or ls"),
            ("plan", "--fairness=-1", "at least 0"),
            ("plan", "--fairness=fair", "pf, maxmin"),
            ("plan", "--format=json", "table or csv"),
            ("plan", "--antenas=4", "nearest is --antennas"),
            ("plan", "cells=7", "--name=value"),
            ("plan", "--scheme=1,1,1", "F,C,J,Q"),
            ("plan", "--RngRun=-1", "RngRun"),
            ("plan", "--RngSeed=0", "use 1 to"),
            ("plan", "--ns3::netmimo::TddPhy::Antennas=5x", "Antennas"),
            ("plan", "--ns3::netmimo::TddPhy::Antenna=5", "--PrintAttributes"),
            ("plan", "--ns3::netmimo::TddPhy::LinkEngine=Nothing", "LinkEngine"),
            ("plan", "--ns3::netmimo::TddPhy::LinkEngine=ns3::Node", "LinkEngine"),
            ("plan", "--ns3::netmimo::Planner::Fairness=ns3::netmimo::AlphaFairness[Alpha=x]",
             "Alpha"),
            ("downlink", "--ns3::netmimo::CentralMac::QueueSize=lots", "1MB"),
            ("downlink", "--scheme=1,1,3,1", "needs Q > 1"),
            ("downlink", "--layout=line --cells=10 --scheme=2,1,1,2", "use 8 or 12 cells"),
            ("downlink", "--duration=0.1ms", "at least 0.0005s"),
            ("downlink", "--traffic=video", "saturated or udp or tcp"),
            ("downlink", "--tddPattern=ddu", "D, U and F"),
            ("downlink", "--traffic=tcp --tddPattern=D", "both directions"),
            ("downlink", "--rlc=tm", "um or am"),
            ("lte", "--scheduler=rr", "netmimo or pf"),
            ("lte", "--link=shannon", "its own code"),
            ("lte", "--blockLength=400", "BlockLength"),
            ("downlink", "--shadowing=-1", "at least 0"),
            ("downlink", "--speed=1e4", "at most 1000"),
            ("downlink", "--sectors=3 --users=grid", "only on a lattice"),
            ("downlink", "--wrapAround=9x9", "only with --siteFile"),
            ("downlink", "--siteFile=missing.csv", "cannot read missing.csv"),
            ("downlink", "--siteFile=SITES --cells=7", "leave out one"),
            ("downlink", "--siteFile=SITES --wrapAround=9000x9000", "larger than"),
            ("downlink", "--userFile=SITES --usersPerCell=3", "leave out one"),
            ("bin-rate", "--scheme=1,1,1,1 --load=50", "use S = 49 or 51 antennas"),
            ("bin-rate", "--scheme=1,1,0,3 --load=28", "use S = 27"),
            ("bin-rate", "--layout=line --y=5", "use 0"),
        ]:
            sites = str(ROOT / "examples/data/sites.csv")
            self.assert_refused(name, [f.replace("SITES", sites) for f in flags.split()], text)

    def test_an_unusable_folder_is_reported_before_the_run(self):
        (self.folder / "file").write_text("kept")
        result = self.run_program("downlink", "--outputDir=file/below", status=2)
        self.assertRegex(result.stderr, r"\Aerror: cannot write to the folder[^\n]+\n\Z")
        self.assertEqual((self.folder / "file").read_text(), "kept")

    def test_a_failed_save_leaves_no_draft(self):
        (self.folder / "netmimo-plan-bins.csv").mkdir()
        result = self.run_program("plan", "--cells=3", *QUIET, status=1)
        self.assertIn("cannot write netmimo-plan-bins.csv", result.stderr)
        self.assertEqual(len(list(self.folder.iterdir())), 1)

    def test_run_names_the_programs(self):
        result = subprocess.run([ROOT / "utils/run", "nothing"], capture_output=True, text=True)
        self.assertEqual(result.returncode, 2)
        self.assertIn("netmimo-plan", result.stderr)


class Project(ProgramTest):
    def test_an_untried_ns3_is_named(self):
        script = self.folder / "check.cmake"
        for version, warns in [("3.37", False), ("3-dev", True)]:
            script.write_text(f'cmake_minimum_required(VERSION 3.16)\n'
                              f'include("{ROOT}/utils/cmake/tried-versions.cmake")\n'
                              f'netmimo_report_untried_version({version})\n')
            result = subprocess.run(["cmake", "-P", script], capture_output=True, text=True)
            said = " ".join(result.stderr.split())
            self.assertEqual(bool(re.search(r"never tried.*3-dev.*3\.37", said)), warns, said)

    def test_the_manual_lists_every_flag_and_attribute(self):
        manual = (ROOT / "doc/programs.md").read_text() + (ROOT / "doc/attributes.md").read_text()
        names = set()
        for program in ("downlink", "downloads", "lte", "plan", "bin-rate", "textbook"):
            usage = self.run_program(program, "--PrintHelp").stdout.split("General Arguments:")[0]
            names.update(re.findall(r"^ +(--\w+):", usage, re.M))
        for source in ROOT.glob("model/**/*.cc"):
            names.update(re.findall(r'Add(?:Attribute|TraceSource)\(\s*"(\w+)"',
                                    source.read_text()))
        self.assertGreater(len(names), 40)
        self.assertEqual([name for name in names if f"`{name}`" not in manual], [])

    def test_ordinary_scripts_need_no_eigen_or_boost(self):
        listed = (ROOT / "utils/cmake/public-headers.txt").read_text().splitlines()[1:]
        public = {Path(name).name for name in listed}
        for name in listed:
            includes = re.findall(r'#include [<"](.*)[>"]', (ROOT / name).read_text())
            for include in includes:
                self.assertNotRegex(include, "Eigen|boost", name)
                if "netmimo" in include:
                    self.assertIn(include.removeprefix("ns3/"), public, name)


if __name__ == "__main__":
    unittest.main()
