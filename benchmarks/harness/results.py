"""Measured ratios, as a Markdown table and as a plot."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from matplotlib.figure import Figure

_ENGINE_NAMES = {"embedded": "Embedded", "neo4j": "Neo4j"}
_COLOURS = ("#2b6a99", "#d98c21")


class Result(NamedTuple):
    engine: str
    measure: str
    target: float
    measured: float
    baseline: float
    unit: str

    @property
    def ratio(self) -> float:
        return self.measured / self.baseline

    @property
    def is_met(self) -> bool:
        return self.ratio <= self.target

    def __str__(self) -> str:
        ratio = f"{self.ratio:.2f}" if self.is_met else f"**{self.ratio:.2f}, missed**"
        return f"{ratio} ({_figure(self.measured)} / {_figure(self.baseline)} {self.unit})"


def table(results: Sequence[Result]) -> str:
    engines, found = _engines(results), {(one.measure, one.engine): one for one in results}
    rows = [["Measure", "Target", *(_ENGINE_NAMES[engine] for engine in engines)], ["---"] * (2 + len(engines))]
    for measure, target in _targets(results).items():
        rows.append([measure, f"{target:g}", *(str(found.get((measure, engine), "")) for engine in engines)])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def plot(results: Sequence[Result], path: Path) -> None:
    """The targets differ, so each bar is a share of its own."""
    engines, targets = _engines(results), _targets(results)
    figure = Figure(figsize=(10, 1.2 + 0.5 * len(targets)), layout="constrained")
    axes, height = figure.subplots(), 0.8 / len(engines)
    for number, (engine, colour) in enumerate(zip(engines, _COLOURS, strict=False)):
        own = [one for one in results if one.engine == engine]
        places = [list(targets).index(one.measure) - 0.4 + (number + 0.5) * height for one in own]
        shares = [one.ratio / one.target for one in own]
        bars = axes.barh(places, shares, height, color=colour, label=_ENGINE_NAMES[engine])
        axes.bar_label(bars, [f"{one.ratio:.2f}" for one in own], padding=3, fontsize=8)
    axes.axvline(1, color="black", linestyle="--", linewidth=1, label="Target")
    axes.set_yticks(range(len(targets)), [f"{measure} (≤ {target:g})" for measure, target in targets.items()])
    axes.invert_yaxis()
    axes.margins(x=0.1)
    axes.set_xlabel("The ratio as a share of its target; the ratio itself stands at each bar")
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper right", ncols=3, frameon=False)
    figure.savefig(path, dpi=110)


def _engines(results: Sequence[Result]) -> list[str]:
    return list(dict.fromkeys(one.engine for one in results))


def _targets(results: Sequence[Result]) -> dict[str, float]:
    return {one.measure: one.target for one in results}


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
