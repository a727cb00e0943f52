"""Draws the lowest satisfaction against the time limit, with one panel for each problem."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

# For each solver: time limits, with the value and the bound where it had them.
Curves = dict[str, list[tuple[float, int | None, int | None]]]


def plot(problems: dict[str, Curves], path: Path) -> None:
    figure = Figure(figsize=(4.5 * len(problems), 3.6), layout="constrained")
    for place, (name, curves) in enumerate(problems.items(), 1):
        axes = figure.add_subplot(1, len(problems), place)
        axes.set(title=name, xlabel="Time limit (s); no point means no allocation", xscale="log")
        axes.set_ylabel("Lowest satisfaction")
        _draw(axes, curves)
    figure.savefig(path, dpi=110)


def _draw(axes: Axes, curves: Curves) -> None:
    for solver, points in curves.items():
        found = [(limit, value) for limit, value, _ in points if value is not None]
        axes.plot([limit for limit, _ in found], [value for _, value in found], marker="o", label=solver)
    every = [point for points in curves.values() for point in points]
    if bounds := [bound for _, _, bound in every if bound is not None]:
        axes.axhline(min(bounds), color="gray", linestyle="--", label="Best proven bound")
    limits = sorted({limit for limit, _, _ in every})
    axes.set_xticks(limits, [f"{limit:g}" for limit in limits])
    axes.minorticks_off()
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)
