"""The whole map against one simulated policy, and a change of price or policy against the map."""

import sys

from engine.studies.imperfect import STUDY
from engine.studies.imperfect.inputs import PREDICTORS

from .timing import median_seconds, print_machine, print_ratio


def compare(predictor: str) -> list[bool]:
    inputs = STUDY.inputs().replace(predictor=predictor)
    # New wear misses every cache, so the map pays for the predictor's table too. The simulation is given it free.
    mapping = median_seconds(lambda n: STUDY.solve(inputs.replace(diffusion=2.21 + (n + len(predictor) / 20) / 1e3)), 9)
    simulating = median_seconds(lambda n: STUDY.simulate(inputs.replace(seed=n)), 9)
    pricing = median_seconds(lambda n: STUDY.solve(inputs.replace(inspection_cost=1 + n / 10)), 200)
    choosing = median_seconds(lambda n: STUDY.solve(inputs.replace(interval=5 + n / 7, threshold=n)), 200)
    return [
        print_ratio(f"{predictor}: map / one policy", mapping, simulating, at_most=5),
        print_ratio(f"{predictor}: new price / map", pricing, mapping, at_most=1 / 50),
        print_ratio(f"{predictor}: new policy / map", choosing, mapping, at_most=1 / 50),
    ]


if __name__ == "__main__":
    print_machine()
    met = [is_met for predictor in PREDICTORS for is_met in compare(predictor)]
    sys.exit(not all(met))
