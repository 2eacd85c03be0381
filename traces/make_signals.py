"""Writes grid.map.npz and drive.log.csv: an invented network over the streets of grid.fcd.xml."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

HERE = Path(__file__).parent
PIXEL_M = 20.0
PIXELS = 42
MASTS = [(170.0, 190.0), (630.0, 230.0), (390.0, 650.0)]
BEARINGS_DEG = [30.0, 150.0, 270.0]
# The power in one 15 kHz subcarrier of a cell that sends 46 dBm over 10 MHz.
SUBCARRIER_DBM = 46.0 + 10.0 * np.log10(0.015 / 10.0)


def gains_db(x: Array, y: Array) -> Array:
    """By cell: a log-distance loss, a sector antenna, and ripples that stand for buildings."""
    cells = []
    for mast, (mast_x, mast_y) in enumerate(MASTS):
        distance_km = np.maximum(np.hypot(x - mast_x, y - mast_y), 35.0) / 1000.0
        ripples = 5.0 * np.sin(x / 37.0 + 2.0 * mast) * np.cos(y / 53.0 - 3.0 * mast)
        loss = 148.1 + 37.6 * np.log10(distance_km) + ripples
        for bearing in BEARINGS_DEG:
            off = (np.degrees(np.arctan2(x - mast_x, y - mast_y)) - bearing + 180.0) % 360.0 - 180.0
            cells.append(15.0 - np.minimum(12.0 * (off / 70.0) ** 2, 25.0) - loss)
    return np.array(cells)


def write_map() -> None:
    along = (np.arange(PIXELS) - 0.5) * PIXEL_M
    x, y = np.meshgrid(along, along)
    gains = 10.0 ** (np.round(gains_db(x, y), 1) / 10.0)
    gains[:, (abs(x - 500.0) < 30.0) & (abs(y - 400.0) < 20.0)] = 0.0  # a tunnel
    np.savez_compressed(
        HERE / "grid.map.npz",
        path_gain=gains.astype(np.float32),
        cell_centers=np.stack([x, y, np.full_like(x, 1.5)], axis=-1).astype(np.float32),
    )


def write_log() -> None:
    """One phone circles the town at 10 m/s, and changes to any cell that leads by 3 dB."""
    times = np.arange(0.0, 200.0, 0.2)
    x, y = 400.0 + 320.0 * np.cos(times / 32.0), 400.0 + 320.0 * np.sin(times / 32.0)
    powers = SUBCARRIER_DBM + gains_db(x, y).T
    powers += np.random.default_rng(1).normal(0.0, 1.0, powers.shape)
    lines = ["time_s,serving_pci,serving_rsrp,n1_pci,n1_rsrp,n2_pci,n2_rsrp,n3_pci,n3_rsrp"]
    serving = int(powers[0].argmax())
    for time, heard in zip(times, powers, strict=True):
        if heard.max() > heard[serving] + 3.0:
            serving = int(heard.argmax())
        others = [cell for cell in np.argsort(-heard) if cell != serving][:3]
        fields = [f"{101 + cell},{heard[cell]:.1f}" for cell in [serving, *others]]
        lines.append(",".join([f"{time:.1f}", *fields]))
    (HERE / "drive.log.csv").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    write_map()
    write_log()
