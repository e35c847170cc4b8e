"""The peer of a whole run: one process that only reads each file and saves one plot of it."""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

plt.switch_backend("agg")
root = Path(sys.argv[1])
(root / "plain").mkdir(exist_ok=True)
for path in sorted(root.glob("raw/*/*.csv")):
    record = pd.read_csv(path)
    figure, axes = plt.subplots()
    axes.plot(record.iloc[:, 0], record.iloc[:, 1])
    figure.savefig(root / "plain" / f"{path.stem}.png")
    plt.close(figure)
