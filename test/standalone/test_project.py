# SPDX-License-Identifier: GPL-2.0-only
"""The project as a whole: its structure, its manual and its installation."""

import os
import re
import shlex
import shutil
import subprocess
import unittest
from pathlib import Path

from program_test import BIN, ROOT, SMALL, ProgramTest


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
        manual = "".join((ROOT / f"doc/{page}.rst").read_text()
                         for page in ("programs", "attributes"))
        names = set()
        for program in ("downlink", "downloads", "lte", "plan", "bin-rate", "textbook", "figures",
                        "calibration", "coverage", "cell-free"):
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

    def test_folders_depend_one_way(self):
        may_use = {"support": set(), "numerics": {"support"}, "geometry": {"support"}}
        for layer, below in [("channel", ["numerics", "geometry"]), ("link", ["channel"]),
                             ("plan", ["link"]), ("phy", ["link"]), ("mac", ["plan", "phy"]),
                             ("lte", ["mac"]), ("helper", ["lte"])]:
            may_use[layer] = set(below).union(*(may_use[each] for each in below))
        files = [*ROOT.glob("model/**/netmimo-*"), *ROOT.glob("helper/**/netmimo-*")]
        layer_of = {file.name: next(part for part in file.relative_to(ROOT).parts
                                    if part != "model") for file in files}
        for file in files:
            own, text = layer_of[file.name], file.read_text()
            for name in re.findall(r'#include ".*?(netmimo-[\w-]+\.h)"', text):
                self.assertIn(layer_of[name], may_use[own] | {own}, file.name)
            if own in ("numerics", "geometry", "link", "plan"):
                self.assertNotIn("Simulator", text, file.name)

    def test_programs_and_scripts_include_only_public_headers(self):
        public = {Path(line).name for path in ROOT.glob("utils/cmake/*-headers.txt")
                  for line in path.read_text().splitlines()} | {"netmimo-module.h"}
        own = {file.name for file in ROOT.glob("examples/**/*.h")}
        for file in [*ROOT.glob("examples/**/*.cc"), *ROOT.glob("examples/**/*.h")]:
            for name in re.findall(r'#include ".*?(netmimo-[\w-]+\.h)"', file.read_text()):
                self.assertIn(name, public | own, file.name)

    def test_the_code_cites_sections_that_the_manual_has(self):
        manual = "".join(page.read_text() for page in ROOT.glob("doc/*.rst"))
        headings = set(re.findall(r"^(.+)\n[-=~]{3,}$", manual, re.M))
        code = " ".join(file.read_text() for file in ROOT.glob("model/**/netmimo-*"))
        code = re.sub(r"\n *(///?|\*) ", " ", code)
        cited = {title for titles in re.findall(r'Manual: ((?:"[^"]+"(?: and )?)+)', code)
                 for title in re.findall(r'"([^"]+)"', titles)}
        self.assertGreater(len(cited), 20)
        self.assertEqual(cited - headings, set())

    def test_commands_find_a_python_with_their_packages(self):
        # The first Python on the PATH, such as a virtual environment's, may not see Debian's.
        def find_packages(script):
            names = set(re.findall(r"^ *(?:from|import) (\w+)", script.read_text(), re.M))
            local = [script.with_name(f"{name}.py") for name in names]
            return (names & {"matplotlib", "scipy"}).union(
                *(find_packages(other) for other in local if other.exists()))

        commands = [script for script in (ROOT / "utils").glob("*.py")
                    if script.with_suffix("").is_file()]
        self.assertGreaterEqual(len(commands), 4)
        for script in commands:
            sought = re.findall(r"find_python (.*)\)", script.with_suffix("").read_text())
            self.assertLessEqual(find_packages(script), set(re.findall(r"\w+", " ".join(sought))),
                                 script.stem)

    def test_the_examples_of_extensions_are_short(self):
        for part in "scheduler", "planner", "fading", "precoder":
            script = (ROOT / f"examples/netmimo-own-{part}.cc").read_text()
            self.assertLess(len(script.splitlines()), 80, part)

    def test_every_program_tells_the_version_that_is_cited(self):
        version = re.search(r"^version: (.*)", (ROOT / "CITATION.cff").read_text(), re.M)[1]
        for source in ROOT.glob("examples/programs/*.cc"):
            said = self.run_program(source.stem.removeprefix("netmimo-"), "--version").stdout
            self.assertEqual(said, f"{source.stem} (netmimo) {version}\n")

    def test_logs_explain_a_run_and_change_nothing(self):
        code = "".join(file.read_text() for file in ROOT.glob("model/**/*.cc"))
        components = set(re.findall(r'NS_LOG_COMPONENT_DEFINE\("(\w+)"', code))
        page = (ROOT / "doc/logging.rst").read_text()
        self.assertEqual(components, set(re.findall(r"``(NetMimo\w+)``", page)))
        quiet, logged = (subprocess.run(
            [BIN / "netmimo-downlink", "--cells=3", "--usersPerCell=4", "--duration=2ms",
             "--format=csv", "--plots=false", "--ns3::netmimo::CentralMac::QueueSize=2p"],
            env={**os.environ, "NS_LOG": ":".join(f"{name}=level_all" for name in names)},
            cwd=self.folder, text=True, capture_output=True, check=True)
            for names in (["NetMimoRlc"], components))
        self.assertEqual(quiet.stdout, logged.stdout)
        for line in ["a new plan is due, as 12 users have come", r"load \d+ with the share",
                     "has the marginal utility", r"to user 11: predicted .* so MCS \d+",
                     "attempt 1 at .* decoded", r"dropping packet \d+ of user 0: queue_full"]:
            self.assertRegex(logged.stderr, line)

    def test_code_samples_are_compiled(self):
        for page in ROOT.glob("doc/*.rst"):
            self.assertNotRegex(page.read_text(), r"code-block:: *(cpp|c\+\+)", page.name)
        script = (ROOT / "examples/netmimo-hex-minimal.cc").read_text()
        samples = re.findall(r"```cpp\n(.*?)```", (ROOT / "README.md").read_text(), re.S)
        self.assertEqual(len(samples), 1)
        for line in samples[0].splitlines():
            self.assertIn(line, script)


class Installation(ProgramTest):
    def call(self, *command, **environment):
        result = subprocess.run(command, cwd=self.folder, text=True, capture_output=True,
                                env={**os.environ, **environment})
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        return result.stdout

    def setUp(self):
        super().setUp()
        self.call("cmake", "--install", BIN.parent, "--prefix", self.folder / "first")
        self.prefix = (self.folder / "first").rename(self.folder / "moved")

    def test_programs_draw_with_the_installed_script(self):
        self.call(self.prefix / "bin/netmimo-downlink", *SMALL)
        self.assertEqual(len(list(self.folder.glob("*.png"))), 2)
        self.call(self.prefix / "bin/netmimo-campaign", "--runs=2", "study", "netmimo-plan",
                  "--cells=1", "--bins=1")
        self.assertTrue((self.folder / "study/results.csv").exists())
        self.assertRegex(self.call(self.prefix / "bin/netmimo-campaign", "--version"),
                         r"^netmimo-campaign \(netmimo\) \d+\.\d+\.\d+$")
        (self.prefix / "share/netmimo/plot.py").write_text("print('installed')")
        self.assertIn("installed", self.call(self.prefix / "bin/netmimo-plan", "--cells=1"))

    @unittest.skipUnless(shutil.which("dpkg-shlibdeps"), "needs Debian's packaging tools")
    def test_the_debian_package_has_what_is_installed(self):
        package = self.call(ROOT / "utils/package", NETMIMO_BUILD_DIR=BIN.parent).strip()
        self.call("dpkg-deb", "--extract", package, "unpacked")
        self.assertEqual(*({path.name for path in folder.rglob("*") if path.is_file()}
                           for folder in (self.prefix, self.folder / "unpacked")))

    def test_find_package(self):
        self.call("cmake", "-S", ROOT / "doc/sample-project", "-B", "build", "-G", "Ninja",
                  f"-DCMAKE_PREFIX_PATH={self.prefix}")
        self.call("cmake", "--build", "build")
        self.assertIn("Delivered 1520 of 1520", self.call("build/my-study"))

    def test_pkg_config(self):
        folder = next(self.prefix.rglob("netmimo.pc")).parent
        flags = self.call("pkg-config", "--cflags", "--libs", "netmimo", PKG_CONFIG_PATH=folder)
        self.call("c++", ROOT / "examples/netmimo-line-minimal.cc", *shlex.split(flags))
        self.assertIn("Margin", self.call("./a.out", LD_LIBRARY_PATH=folder.parent))


if __name__ == "__main__":
    unittest.main()
