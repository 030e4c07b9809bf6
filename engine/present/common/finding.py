"""What a tool has found, in the one form that the page and the memo both take."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from .chart import Chart
from .verdict import Headline


@dataclass(frozen=True, eq=False)
class Finding:
    """A sentence with its chart, table and notes. All text is plain, and may hold users' labels."""

    title: str
    sentence: str
    chart: Chart | None = None
    table: pd.DataFrame | None = None
    """A table of text, for people to read."""
    notes: Sequence[str] = ()
    headlines: Sequence[Headline] = ()
    numbers: pd.DataFrame | None = None
    """For the workbook, beside the chart's own data."""
