# SPDX-License-Identifier: GPL-2.0-only
"""Draw one column of a campaign's summary."""

import io
import warnings
from typing import Optional

from matplotlib import rc_context
from matplotlib.figure import Figure

from campaign_grid import BadInput
from campaign_merge import SWEPT, Line, Summary, parse_number
from plot_style import COLOURS, name_scheme

HEADLINES = ["cell_mbps", "download_ms_p50", "simulated", "cell_efficiency"]
PALETTE = [COLOURS[index] for index in (5, 6, 2, 3, 1, 0, 7)]  # Yellow lines are too faint.
MARKERS = "osD^"


def choose_column(summary: Summary, wanted: Optional[str]) -> str:
    if wanted is not None and wanted not in summary.measures:
        raise BadInput(f"--plot cannot be {wanted!r}; the runs are kept, so repeat the command "
                       f"with one of {', '.join(summary.measures)}")
    return wanted or next(c for c in HEADLINES + summary.measures if c in summary.measures)


def show(text: str) -> str:
    """Keep text short, and out of matplotlib's formulas."""
    text = "".join(letter if letter.isprintable() else "?" for letter in name_scheme(text))
    return (text if len(text) <= 30 else f"{text[:12]}…{text[-17:]}").replace("$", r"\$")


def draw(summary: Summary, flags: list[str], column: str, program: str) -> Figure:
    """The first thing that varies runs along x, and the others make the curves."""
    names = list(flags)
    if summary.has_many_rows:
        names = [f"row_{name}" for name in summary.labels if name == SWEPT] + names + [
            f"row_{name}" for name in summary.labels if name != SWEPT]
    curves: dict[tuple[str, ...], list[tuple[str, Line]]] = {}
    ticks: dict[str, float] = {}
    for line in summary.lines:
        cells = {**line.point, **{f"row_{name}": text for name, text in line.labels.items()}}
        x, *others = [cells[name] for name in names] or [program]
        if x:
            ticks.setdefault(x, len(ticks))
        if line.estimates[column].count:
            curves.setdefault(tuple(others), []).append((x, line))
    numbers = {x: number for x in ticks if (number := parse_number(x)) is not None}
    is_numeric = len(numbers) == len(ticks)

    figure = Figure(figsize=(8, 5), constrained_layout=True)
    axes = figure.subplots()
    handles = []
    for index, points in enumerate(curves.values()):
        shift = 0.4 * ((index + 0.5) / len(curves) - 0.5)
        spots = sorted(((numbers[x] if is_numeric else ticks.get(x, 0) + shift,
                         line.estimates[column]) for x, line in points), key=lambda spot: spot[0])
        handles.append(axes.errorbar(
            [x for x, _ in spots], [y.mean for _, y in spots],
            [y.half_width or 0 for _, y in spots], color=PALETTE[index % len(PALETTE)],
            marker=MARKERS[index // len(PALETTE) % len(MARKERS)], markersize=4,
            capsize=3 * any(y.count > 1 for _, y in spots), linestyle="-" if is_numeric else ""))
    if not is_numeric:
        labels = [show(x) for x in ticks]
        slant = {"rotation": 30, "ha": "right"} if sum(map(len, labels)) > 50 else {}
        axes.set_xticks(list(ticks.values()))
        axes.set_xticklabels(labels, **slant)
        axes.set_xlim(-0.5, len(ticks) - 0.5)
    elif numbers and 0 < 100 * min(numbers.values()) <= max(numbers.values()):
        axes.set_xscale("log")
    brief = [name.removeprefix("row_").rpartition("::")[2] for name in names]
    titles = [show(short if brief.count(short) == 1 else name) for short, name in zip(brief, names)]
    if len(names) > 1 and 0 < len(curves) <= len(PALETTE) * len(MARKERS):
        figure.set_figheight(max(5, 0.22 * len(curves) + 1))
        # Without the blank, a label that starts with an underscore would be dropped.
        axes.legend(handles, [" " + "; ".join(map(show, key)) for key in curves], fontsize="small",
                    title="; ".join(titles[1:]), loc="upper left", bbox_to_anchor=(1.02, 1))
    counts = sorted({line.estimates[column].count for each in curves.values() for _, line in each})
    what = ("no run has a value" if not counts else "one run, so no intervals" if counts == [1] else
            "means of " + " to ".join(map(str, sorted({counts[0], counts[-1]})))
            + " runs with 95% confidence intervals")
    axes.set(title=f"{program}\n{what}", xlabel=titles[0] if names else "", ylabel=show(column))
    axes.grid(alpha=0.3)
    return figure


def render(summary: Summary, flags: list[str], column: str, program: str) -> bytes:
    image = io.BytesIO()
    # Letters that the font lacks show as boxes, which needs no warning. TeX would run users' text.
    with warnings.catch_warnings(), rc_context({"text.usetex": False}):
        warnings.simplefilter("ignore")
        draw(summary, flags, column, program).savefig(image, format="png", dpi=150)
    return image.getvalue()
