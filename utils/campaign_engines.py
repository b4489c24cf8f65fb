# SPDX-License-Identifier: GPL-2.0-only
"""Hand runs to GNU parallel or to Slurm."""

import codecs
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Optional

from campaign_folder import Folder, Run, read_keys
from campaign_grid import BadInput, Failure

WORKER = [sys.executable, "-IS", str(Path(__file__).resolve().with_name("campaign_worker.py"))]


def read_hosts(path: Path) -> list[str]:
    """Take only plain logins, as GNU parallel would hand anything else to a shell."""
    try:
        data = path.expanduser().read_bytes()
    except (OSError, RuntimeError) as error:
        raise BadInput(f"cannot read --hosts ({error}); give a file of one host a line") from error
    encoding = ("utf-32" if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)) else
                "utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else
                "utf-8-sig")
    hosts = []
    for number, line in enumerate(data.decode(encoding, "replace").splitlines(), 1):
        if host := line.partition("#")[0].strip():
            if not re.fullmatch(r"([1-9]\d*/)?(:|(\w[\w.-]*@)?\w[\w.-]*)", host, re.ASCII):
                raise BadInput(f"line {number} of {path} is {host[:60]!r}; write [CORES/][USER@]"
                               "HOST or : in UTF-8, and put ports and options in ~/.ssh/config")
            hosts.append(host)
    if not hosts:
        raise BadInput(f"{path} lists no host; write one a line, or : for this machine")
    return hosts


def run_parallel(folder: Folder, runs: list[Run], build: str, jobs: Optional[int],
                 hosts: list[str]) -> None:
    if not shutil.which("parallel") or b"GNU parallel" not in subprocess.run(
            ["parallel", "--plain", "--version"], capture_output=True).stdout:
        raise Failure("GNU parallel is missing; install it")
    batch = folder.write_batch("parallel", runs, build)
    command = ["parallel", "--plain", "--null", f"--max-replace-args={len(WORKER) + 2}"]
    if jobs:
        command += [f"--jobs={jobs}"]
    if hosts:
        # A dead host fails at once, and would otherwise use up most of the runs.
        command += ["--sshlogin", ",".join(hosts), f"--retries={len(hosts)}"]
    if sys.stderr.isatty():
        command += ["--bar"]
    # Paths go in as input, which parallel quotes. In the command it would expand them.
    with tempfile.TemporaryFile() as words:
        for index in range(len(runs)):
            words.writelines(os.fsencode(w) + b"\0" for w in [*WORKER, str(batch), str(index)])
        words.seek(0)
        # Workers inherit the lock, so that any that outlive a kill are awaited and not repeated.
        with subprocess.Popen([*command, "exec"], stdin=words, stdout=sys.stderr,
                              pass_fds=[folder.lock.fileno()],
                              env={**os.environ, "PARALLEL_SHELL": "/bin/sh"}) as process:
            try:
                process.wait()
            finally:
                process.terminate()


def ask_slurm(command: list[str], script: str = "") -> str:
    if not shutil.which(command[0]):
        raise Failure(f"Slurm's {command[0]} is missing; run this on a cluster's login node")
    # The user's filters for squeue could hide jobs, which would then be submitted twice.
    environment = {name: value for name, value in os.environ.items()
                   if not name.startswith("SQUEUE_")}
    result = subprocess.run(command, input=os.fsencode(script), capture_output=True,
                            env=environment)
    if result.returncode != 0:
        cause = " ".join(result.stderr.decode(errors="replace").split())
        raise Failure(f"{command[0]} failed ({cause}); mend that and repeat the command, which "
                      "keeps the jobs already queued")
    return result.stdout.decode(errors="replace")


def find_queued(folder: Folder) -> set[str]:
    """Return the keys of the runs that Slurm has yet to end.

    Jobs are found by their batch's name, which is on disk before they are submitted. A job's
    number would be lost in a kill just after sbatch.
    """
    names = [batch.name for batch in folder.queue.glob("*.slurm")]
    if not names:
        return set()
    listing = ask_slurm(["squeue", "--noheader", "--all", "--array", "--format=%j %K",
                         "--name=" + ",".join(names)])
    tasks = re.findall(r"^(\S+) (\d+)\s*$", listing, re.M)
    keys = {name: read_keys(folder.queue / name) for name in {name for name, _ in tasks}}
    return {keys[name][int(index)] for name, index in tasks}


def find_array_limit() -> int:
    config = ask_slurm(["scontrol", "show", "config"])
    limits = re.findall(r"(?:MaxArraySize|max_array_tasks)\s*=\s*(\d+)", config)
    limit = min(map(int, limits), default=1001)
    if limit == 0:
        raise Failure("this cluster allows no job arrays; leave out --slurm, inside one job")
    return limit


def submit(folder: Folder, runs: list[Run], build: str, jobs: Optional[int], cores: int) -> None:
    size = find_array_limit()
    # Slurm has no escape for a backslash in the name of a log.
    logs = str(folder.path / "failed").replace("%", "%%")
    log = os.devnull if "\\" in logs else f"{logs}/slurm-%A_%a.log"
    for start in range(0, len(runs), size):
        part = runs[start:start + size]
        batch = folder.write_batch("slurm", part, build)
        script = f'#!/bin/sh\nexec {shlex.join([*WORKER, str(batch)])} "$SLURM_ARRAY_TASK_ID"\n'
        job = ask_slurm(["sbatch", "--parsable", f"--job-name={batch.name}", "--chdir=/",
                         f"--array=0-{len(part) - 1}" + (f"%{jobs}" if jobs else ""),
                         f"--cpus-per-task={cores}", f"--output={log}"], script)
        print(f"Submitted job array {job.strip()} of {len(part)} runs", file=sys.stderr)


def wait_for_slurm(folder: Folder) -> None:
    pause = 0.0
    while find_queued(folder):
        if not pause:
            print("Waiting for Slurm; its jobs go on if you stop this command", file=sys.stderr)
        pause = min(1.5 * pause + 0.2, 30)
        time.sleep(pause)
