"""Runs a sweep from Python and plots it: python3 examples/sweep_and_plot.py [FOLDER]

It needs pandas and matplotlib. JSON is YAML, so a dict is all it takes to write a spec.
"""
import json
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

folder = Path(sys.argv[1] if len(sys.argv) > 1 else "results/python")
folder.mkdir(parents=True, exist_ok=True)
spec = {
    "model": "peters",
    "samples": 200_000,
    "parameters": {
        "m1": [5, 20, 80],
        "m2": 10,
        "a": {"lognormal": [0.1, 0.5], "unit": "au"},
        "e": "thermal",
    },
    "histograms": [{"of": "t", "scale": "log", "range": [1, 1e15], "bins": 75}],
}
(folder / "spec.json").write_text(json.dumps(spec))
subprocess.run(["npx", "--no", "--", "gwsweep", "sweep", folder / "spec.json", "--out", folder], check=True)

nodes = pd.read_csv(folder / "nodes.csv", index_col="node")
bins = pd.read_csv(folder / "node-histograms.csv")
for node, cells in bins.groupby("node"):
    inside = cells.iloc[1:-1]  # the first and last rows are the underflow and the overflow
    plt.stairs(inside["count"], [*inside["low"], inside["high"].iloc[-1]], label=f"m1 = {nodes['m1[msun]'][node]} M☉")
plt.xscale("log")
plt.xlabel("merger time [yr]")
plt.ylabel("binaries per bin")
plt.legend()
plt.savefig(folder / "merger-times.png", dpi=120)
