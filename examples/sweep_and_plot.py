"""Runs a sweep from Python and plots it: python3 examples/sweep_and_plot.py [FOLDER]

It needs matplotlib, and our package: pip install ./python
"""
import sys
from pathlib import Path

import gwsweep
import matplotlib.pyplot as plt

folder = Path(sys.argv[1] if len(sys.argv) > 1 else "results/python")
folder.mkdir(parents=True, exist_ok=True)

for m1 in [5, 20, 80]:
    summary = gwsweep.sweep({
        "model": "peters",
        "samples": 200_000,
        "parameters": {"m1": m1, "m2": 10, "a": {"lognormal": [0.1, 0.5], "unit": "au"}, "e": "thermal"},
        "where": "a * (1 - e) > 0.1 rsun",
        "derived": {"merges": "t < 13.8 gyr"},
        "statistics": ["merges"],
        "histograms": [{"of": "t", "scale": "log", "range": [1e2, 1e15], "bins": 65}],
    })
    times, fraction = summary["histograms"][0], summary["statistics"]["merges"]["mean"]
    plt.stairs(times["counts"], times["edges"], label=f"m1 = {m1} M☉: {fraction:.0%}")

plt.xscale("log")
plt.xlabel("merger time [yr]")
plt.ylabel("binaries per bin")
plt.legend(title="merged in 13.8 Gyr", loc="upper left")
plt.savefig(folder / "merger-times.png", dpi=120)
