# SPDX-License-Identifier: GPL-2.0-only
"""Do one run of a batch: campaign_worker.py BATCH INDEX.

This runs on every host, so it needs only the standard library. Its exit status is 0 once it has
stored the outcome, good or bad, so that GNU parallel retries only what a host is to blame for.
"""

import csv
import itertools
import json
import os
import shutil
import signal
import subprocess
import sys
import uuid
from pathlib import Path


def read_rows(run: Path) -> list[dict[str, str]]:
    text = (run / "stdout").read_text(encoding="utf-8", errors="replace")
    header, *rows = list(csv.reader(text.splitlines(keepends=True))) or [[]]
    if not rows or not text.endswith("\n") or any(len(row) != len(header) for row in rows):
        raise csv.Error("its output is not a whole CSV table")
    return [dict(zip(header, row)) for row in rows]


def execute(command: list[str], draft: Path) -> tuple[int, str]:
    """Return the exit status, and the cause of a failure or nothing."""
    try:
        with (draft / "stdout").open("wb") as stdout, (draft / "stderr").open("wb") as stderr:
            status = subprocess.run(command, cwd=draft, stdin=subprocess.DEVNULL, stdout=stdout,
                                    stderr=stderr).returncode
        if status == 0:
            read_rows(draft)
            return 0, ""
    except csv.Error as error:
        return 0, str(error)
    except KeyboardInterrupt:
        return -signal.SIGTERM, "stopped from outside, as by a time limit or scancel"
    how = f"exit status {status}" if status > 0 else f"signal {-status}, " + (
        "as when memory runs out" if status == -signal.SIGKILL else f"{signal.strsignal(-status)}")
    notices = (draft / "stderr").read_text(encoding="utf-8", errors="replace").strip().splitlines()
    errors = [line[7:] for line in notices if line.startswith("error: ")]
    return status, ": ".join([how, *(errors or notices)[-1:]])


def work(batch: Path, index: int) -> None:
    folder = batch.parents[1]
    with batch.open() as lines:
        task = json.loads(next(itertools.islice(lines, index, None)))
    key = task.pop("key")
    if (folder / "runs" / key).exists():
        return
    draft = batch.with_name(f"draft-{uuid.uuid4().hex}")
    draft.mkdir()
    status, cause = execute(task["command"], draft)
    (draft / "run.json").write_text(json.dumps({**task, "status": status, "cause": cause}) + "\n")
    # Without this, a power cut could keep the new name and lose the contents.
    for path in filter(Path.is_file, draft.iterdir()):
        with path.open("rb") as file:
            os.fsync(file.fileno())
    shutil.rmtree(folder / "failed" / key, ignore_errors=True)
    if not (folder / "runs" / key).exists():
        draft.rename(folder / ("failed" if cause else "runs") / key)


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        work(Path(sys.argv[1]), int(sys.argv[2]))
    except OSError as problem:
        sys.exit(f"error: on {os.uname().nodename}: {problem}; every host needs the program and "
                 "the campaign's folder at the same paths, and room to write")
    except KeyboardInterrupt:
        sys.exit(1)
