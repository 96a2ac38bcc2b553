"""Fits two decays to a CSV file with SciPy, from a fair guess. Prints the seconds of fitting, and the longer time constant.

    fit_peer.py FILE
"""

from __future__ import annotations

import importlib
import sys
import time

import numpy as np
from numpy.typing import NDArray

Column = NDArray[np.float64]


def decays(x: Column, a: float, b: float, c: float, d: float) -> Column:
    return a * np.exp(-x / b) + c * np.exp(-x / d)


def main(path: str) -> None:
    curve_fit = importlib.import_module("scipy.optimize").curve_fit
    x, y = np.loadtxt(path, delimiter=",", skiprows=1, unpack=True)
    start = time.perf_counter()
    fitted = curve_fit(decays, x, y, p0=[250.0, 30.0, 250.0, 300.0])[0]
    print(time.perf_counter() - start, max(fitted[1], fitted[3]))


if __name__ == "__main__":
    main(*sys.argv[1:])
