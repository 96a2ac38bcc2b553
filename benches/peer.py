"""The two sweeps beside this file, written by hand with NumPy and SciPy.

`peer.py band|pad summary` prints the seconds spent computing and the mean of the last column.
`peer.py band|pad csv` prints the table.
"""

import importlib
import sys
import time

import numpy as np
from numpy.typing import NDArray

Column = NDArray[np.float64]


def product(slow: Column, fast: Column) -> tuple[Column, Column]:
    return np.repeat(slow, fast.size), np.tile(fast, slow.size)


def band_brakes() -> list[Column]:
    drum, slack, stress = 0.5, 2000 * 0.5 / 0.1, 50e6
    mu, wrap = product(np.linspace(0.1, 0.5, 1000), np.deg2rad(np.linspace(90.0, 330.0, 1000)))
    tight = slack * np.exp(mu * wrap)
    return [mu, wrap, (tight - slack) * (drum / 2), tight / (stress * 0.005 * drum)]


def calipers() -> list[Column]:
    inner, mu, pressure, pads = 0.1, 0.35, 2e6, 2
    outer, force_radius = product(np.linspace(0.14, 0.18, 100), np.linspace(0.09, 0.118, 1000))
    friction_radius = (inner + outer) / 2

    def residual(angle: Column, share: Column) -> Column:
        return np.asarray(2 * np.sin(angle / 2) / angle - share)

    solver = sys.modules["scipy.optimize.elementwise"]
    angle = solver.find_root(residual, (1e-9, 2 * np.pi), args=(force_radius / friction_radius,)).x
    force = pressure * inner * angle * (outer - inner)
    return [outer, force_radius, angle, pads * mu * force * friction_radius]


def main(workload: str, output: str) -> None:
    if workload == "pad":
        # Before the clock starts, and only for the workload that needs it.
        importlib.import_module("scipy.optimize.elementwise")
    start = time.perf_counter()
    columns = calipers() if workload == "pad" else band_brakes()
    if output == "csv":
        np.savetxt(sys.stdout, np.stack(columns, axis=1), fmt="%.9g", delimiter=",")
        return
    figures = [(column.min(), column.max(), column.mean()) for column in columns[2:]]
    print(time.perf_counter() - start, figures[-1][-1])


if __name__ == "__main__":
    main(*sys.argv[1:])
