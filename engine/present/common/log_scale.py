"""A logarithmic axis with its ticks written out. Plotly labels 20 and 200 alike, with a small 2."""

import math

from ...core.formatting import readable
from .chart import Spec

_MOST_TICKS = 12


def log_scale(low: float, high: float) -> Spec:
    """Give the settings of a logarithmic axis that covers this range."""
    decades = math.log10(high) - math.log10(low)
    if decades < 0.8:
        return {"type": "log"}  # Plotly's ticks are evenly spaced numbers here
    leads = (1, 2, 3, 5, 7) if decades < 1.6 else (1, 2, 5) if decades < 3.5 else (1,)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1, math.ceil(decades / _MOST_TICKS))
    ticks = [float(f"{lead}e{power}") for power in powers for lead in leads]
    return {"type": "log", "tickvals": ticks, "ticktext": [readable(tick, 1) for tick in ticks]}
