# SPDX-License-Identifier: GPL-2.0-only
"""The paper's figures, from the tables of netmimo-figures. They have no titles, as in a journal."""

from typing import Callable

from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import ScalarFormatter

from plot_style import COLOURS, Row, name_scheme, paint_cell, pick_colour

RADIUS_M = 1600
BASELINE = "F1C1J0Q1"
# Without the yellow, which is too pale for a line.
LINES = [COLOURS[index] for index in (6, 5, 2, 1, 3, 0, 7)]
MARKERS = "osD^vP"


def split(rows: list[Row], column: str) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    for row in rows:
        groups.setdefault(row[column], []).append(row)
    return groups


def read(rows: list[Row], column: str) -> list[float]:
    return [float(row[column] or "nan") for row in rows]


def draw_line(figure: Figure, rows: list[Row]) -> None:
    figure.set_size_inches(6.4, 4.2)
    axes = figure.subplots()
    handles = []
    for (scheme, points), colour, marker in zip(split(rows, "scheme").items(), LINES, MARKERS):
        x = read(points, "x_m")
        axes.plot(x, read(points, "closed_form"), color=colour)
        axes.plot(x, read(points, "simulated"), marker, color=colour, fillstyle="none",
                  markersize=5)
        handles.append(Line2D([], [], color=colour, marker=marker, fillstyle="none",
                              label=name_scheme(scheme)))
    axes.set(xlabel="Distance from the site (m)", ylabel="Rate of the bin (bit/s/Hz per cell)",
             xlim=(0, 500))
    axes.set_ylim(bottom=0)
    axes.grid(alpha=0.3)
    axes.legend(handles=handles, title="(F,C,J,Q)\nLines: closed form\nMarks: simulation")


def draw_schemes(figure: Figure, rows: list[Row]) -> None:
    figure.set_size_inches(7, 3.6)
    schemes = sorted(split(rows, "scheme"))
    panels = split(rows, "antennas")
    for axes, (antennas, bins) in zip(figure.subplots(1, len(panels), sharey=True), panels.items()):
        paint_cell(axes, bins, [pick_colour(schemes.index(row["scheme"])) for row in bins], [],
                   RADIUS_M)
        axes.set_title(f"M = {antennas}")
        axes.label_outer()
    figure.axes[-1].legend(
        handles=[Patch(color=pick_colour(index), label=name_scheme(scheme))
                 for index, scheme in enumerate(schemes)],
        title="(F,C,J,Q)", loc="upper left", bbox_to_anchor=(1.02, 1))


def draw_gain(figure: Figure, rows: list[Row]) -> None:
    figure.set_size_inches(5.3, 4.6)
    axes = figure.subplots()
    gains = read(rows, "gain")
    # The pale part of the scale, on which black labels can be read.
    shades = ListedColormap(colormaps["YlOrRd"](range(180)))
    scale = ScalarMappable(Normalize(1, max(gains)), shades)
    paint_cell(axes, rows, [scale.to_rgba(gain) for gain in gains],
               [f"{gain:.1f}" for gain in gains], RADIUS_M)
    figure.colorbar(scale, ax=axes, label=f"Rate over that of {name_scheme(BASELINE)}")


def draw_throughput(figure: Figure, rows: list[Row]) -> None:
    figure.set_size_inches(6.4, 4.4)
    axes = figure.subplots()
    curves = split(rows, "curve")
    limit = read(curves.pop("limit"), "efficiency")[0]
    saving = curves.pop("saving")
    schemes = [name for name in curves if not name.endswith("_fixed")]
    for scheme, colour, marker in zip(schemes, ["black", *LINES], ["", *MARKERS]):
        name = "Mixed mode" if scheme == "mixed" else name_scheme(scheme)
        fixed = f"{scheme}_fixed"
        kinds = ([(scheme, ", nearest triangles", "-"), (fixed, ", fixed triangles", "--")]
                 if fixed in curves else [(scheme, "", "-")])
        for curve, triangles, style in kinds:
            axes.plot(read(curves[curve], "antennas"), read(curves[curve], "efficiency"), style,
                      color=colour, marker=marker, markersize=4, fillstyle="none", linewidth=1.2,
                      label=name + triangles)
    axes.axhline(limit, color=LINES[0], linestyle=":")
    axes.annotate(f"{name_scheme(BASELINE)} with infinitely many antennas", (10, limit), (6, 4),
                  textcoords="offset points", color=LINES[0], fontsize=9)

    (few, many), (level, _) = read(saving, "antennas"), read(saving, "efficiency")
    axes.annotate("", (few, level), (many, level), zorder=4,
                  arrowprops={"arrowstyle": "<|-|>", "color": "black", "shrinkA": 0, "shrinkB": 0})
    axes.annotate(f"{few:.0f} antennas do\nthe work of {many:.0f}", (few, level), (-4, 6),
                  textcoords="offset points", ha="right", va="bottom", fontsize=9)
    axes.set(xscale="log", xlabel="Antennas per site, M", ylabel="Throughput (bit/s/Hz per cell)",
             xlim=(10, max(many, *read(rows, "antennas")[:-1])),
             ylim=(0, 1.08 * max(read(rows, "efficiency"))))
    axes.xaxis.set_major_formatter(ScalarFormatter())
    axes.grid(which="both", alpha=0.25)
    axes.legend(loc="upper left", bbox_to_anchor=(0, 0.91), fontsize=8, framealpha=1)


FIGURES: dict[str, Callable[[Figure, list[Row]], None]] = {
    "line": draw_line, "schemes": draw_schemes, "gain": draw_gain, "throughput": draw_throughput}
