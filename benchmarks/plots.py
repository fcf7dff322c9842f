"""The two pictures of the benchmarks page."""

from matplotlib.figure import Figure

from tests.support.reference import ROOT

IMAGES = ROOT / "docs" / "images"
MARKERS = "os^Dv"


def gap_against_time(traces: dict[str, dict[str, list[list[tuple[float, float]]]]], target: float) -> None:
    names = list(next(iter(traces.values())))
    figure = Figure(figsize=(11, 3.9), layout="constrained")
    panels = figure.subplots(1, len(names), sharex=True, sharey=True, squeeze=False)[0]
    for name, axes in zip(names, panels, strict=True):
        for number, (label, found) in enumerate(traces.items()):
            for run, trace in enumerate(found[name]):
                style = {"color": f"C{number}", "marker": MARKERS[number], "markersize": 3.5, "linewidth": 1}
                seconds, gaps = zip(*trace, strict=True) if trace else ((), ())
                axes.step(seconds, gaps, where="post", label=None if run else label, **style)
        axes.axhline(target, color="grey", linestyle=":", linewidth=1, label=f"{target:g}%")
        axes.set(title=name.capitalize(), xscale="log", yscale="log", xlabel="seconds")
        axes.grid(alpha=0.2)
    figure.axes[0].set_ylabel("% above the LP bound")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=6, frameon=False)
    figure.savefig(IMAGES / "gap-against-time.png", dpi=110)


def growth(postcodes: list[int], curves: dict[str, list[float]]) -> None:
    figure = Figure(figsize=(8, 3), layout="constrained")
    for (label, values), axes in zip(curves.items(), figure.subplots(1, len(curves)), strict=True):
        axes.plot([count / 1000 for count in postcodes], values, marker="o")
        axes.set(xlabel="thousands of postcodes", ylabel=label, xlim=(0, None), ylim=(0, None))
        axes.grid(alpha=0.2)
    figure.savefig(IMAGES / "growth.png", dpi=110)
