"""Controls for what a prediction log leaves unsaid, for any study whose inputs are `LogInputs`."""

from typing import Any

import numpy as np
import streamlit as st

from engine.data.records.predictions.log import PredictionLog
from engine.fitting.field_logs import FieldLogInputs

from ..session.settings import Settings
from .inputs import Controls
from .widgets import choice


def log_reading_controls(settings: Settings[Any], log: PredictionLog) -> None:
    """Draw the controls for a log's model, any missing ages, and units that have not failed."""
    model = settings.values["model"]
    if len(log.models) > 1 or model:
        names = {name: name for name in ("", *log.models, model)} | {"": "(none chosen)"}
        choice("Model", names, settings.key("model"), model, lambda name: settings.change(model=name))
    if log.age is None:
        Controls(settings, settings.values).control("first_age")
    if issubclass(settings.study.inputs, FieldLogInputs) and np.isnan(log.actual).any():
        with st.expander("Units that have not failed"):
            for name in FieldLogInputs.__annotations__:
                Controls(settings, settings.values).control(name)
