"""Runs CRRM on the paper's grid, and prints its CPU seconds for each simulated second.

CRRM gets its best case: its cheapest path loss, one thread, and no time counted for its start
or for working out where the users go.
"""

import math
import os
import time

os.environ["OMP_NUM_THREADS"] = "1"
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import CRRM  # type: ignore[import-not-found, import-untyped, unused-ignore]
import numpy as np

USERS = 570
SIMULATED_S = 600
SITE_SPACING_M = 200.0
AREA_RADIUS_M = 450.0
SPEED_M_PER_S = 1.25
LEG_S = 60


def site_positions() -> list[tuple[float, float, float]]:
    """The centre and two rings: six sites at each of three distances."""
    sites = [(0.0, 0.0, 10.0)]
    for spacings, first_deg in [(1.0, 0), (math.sqrt(3), 30), (2.0, 0)]:
        for bearing in np.radians(range(first_deg, 360, 60)):
            reach_m = spacings * SITE_SPACING_M
            sites.append((reach_m * math.cos(bearing), reach_m * math.sin(bearing), 10.0))
    return sites


def main() -> None:
    random = np.random.default_rng(0)
    places = (
        AREA_RADIUS_M * np.sqrt(random.random(USERS)) * np.exp(2j * np.pi * random.random(USERS))
    )
    headings = np.exp(2j * np.pi * random.random(USERS))
    step_m = SPEED_M_PER_S * np.stack([headings.real, headings.imag], axis=1)

    parameters = CRRM.Parameters(
        cell_locations=site_positions(),
        n_sectors=3,
        ue_initial_locations=np.stack([places.real, places.imag, np.full(USERS, 1.5)], axis=1),
        h_BS_default=10.0,
        h_UT_default=1.5,
        pathloss_model_name="power-law",
        LOS=False,
        shadow_fading=True,
        smart_update=False,
    )
    simulator = CRRM.Simulator(parameters)
    first_rates = simulator.get_UE_throughputs().copy()

    start_s = time.process_time()
    for second in range(SIMULATED_S):
        # To and fro, so that everyone stays among the sites.
        simulator.move_ue_locations("all", -step_m if second // LEG_S % 2 else step_m)
        rates = simulator.get_UE_throughputs()
        if second == LEG_S and np.array_equal(rates, first_rates):
            raise SystemExit("CRRM did not work out new rates, so its time would mean nothing")
    print((time.process_time() - start_s) / SIMULATED_S)


if __name__ == "__main__":
    main()
