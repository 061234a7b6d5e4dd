"""sweep_figure.py PICTURE TABLE...: draws the sweep's true errors as shares of their bounds."""

import sys

import matplotlib.pyplot as plt
import numpy as np

# Smaller shares are drawn at this.
LEAST = 1e-7


def main() -> None:
    picture, *sources = sys.argv[1:]
    rows = np.concatenate([np.genfromtxt(path, delimiter=",", names=True) for path in sources])
    # Tolerances come in half decades, so a little scatter keeps the points apart.
    tolerance = rows["tolerance"] * 10 ** np.random.default_rng(1).uniform(-0.2, 0.2, len(rows))
    figure, (results, flow) = plt.subplots(1, 2, figsize=(9, 4), sharey=True, layout="constrained")
    for axes, column, label, color in [
        (results, "tighter", "a tighter solve", "#0072b2"),
        (results, "reciprocity", "reciprocity", "#009e73"),
        (results, "oracle", "independent solvers", "#e69f00"),
        (results, "exact", "an exact flow", "#d55e00"),
        (flow, "tighter_field", "a tighter solve", "#0072b2"),
        (flow, "surfaces", "the surfaces", "#009e73"),
        (flow, "oracle_field", "independent solvers", "#e69f00"),
    ]:
        # A comparison that was skipped, or does not apply, is no number and is not drawn.
        shares = np.maximum(rows[column], LEAST)
        axes.loglog(tolerance, shares, ".", markersize=2, color=color, label=label)
    results.set(title="Results", ylabel="True error over its bound", ylim=(LEAST / 2, 200))
    flow.set(title="Flows, pressures and potentials")
    for axes in (results, flow):
        axes.axhline(1, color="k", linewidth=1)
        axes.set_xlabel("Tolerance")
        axes.legend(loc="upper center", ncols=2, frameon=False, markerscale=4, fontsize="small")
    figure.savefig(picture, dpi=110)


if __name__ == "__main__":
    main()
