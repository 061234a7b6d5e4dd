"""sweep_figure.py TABLE PICTURE: draws the sweep's true errors against their tolerances."""

import sys

import matplotlib.pyplot as plt
import numpy as np

# Errors below this are drawn at it.
LEAST = 1e-15


def main() -> None:
    source, picture = sys.argv[1:]
    rows = np.genfromtxt(source, delimiter=",", names=True)
    rows = rows[rows["converged"] == 1]
    # Tolerances come in half decades, so a little scatter keeps the points apart.
    tolerance = rows["tolerance"] * 10 ** np.random.default_rng(1).uniform(0, 0.25, len(rows))
    figure, (results, flow) = plt.subplots(1, 2, figsize=(9, 4), sharey=True, layout="constrained")
    for axes, column, label, color in [
        (results, "tighter", "against a tighter solve", "#0072b2"),
        (results, "reciprocity", "by reciprocity", "#009e73"),
        (results, "exact", "against an exact flow", "#d55e00"),
        (flow, "residual", "at fresh nodes", "#0072b2"),
    ]:
        made = rows[column] > 0
        errors = np.maximum(rows[column][made], LEAST)
        axes.loglog(tolerance[made], errors, ".", markersize=3, color=color, label=label)
    line = np.array([1e-10, 1e-7, 1e-6, 2e-2])
    results.plot(line, line, "k", linewidth=1, label="the tolerance")
    flow.plot(line, np.maximum(line, 1e-7), "k", linewidth=1, label="the bound")
    flow.plot(line[:3], [1e-6] * 3, "k--", linewidth=1, label="for ratios of radii above 12")
    results.set(title="Velocities, loads and stresslets", ylabel="True error")
    flow.set(title="The flow on the surfaces")
    for axes in (results, flow):
        axes.set_xlabel("Tolerance")
        axes.legend(loc="upper left", frameon=False, markerscale=3, fontsize="small")
    figure.savefig(picture, dpi=110)


if __name__ == "__main__":
    main()
