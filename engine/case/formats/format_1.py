"""Format 1, which held one study's inputs, and its migration to a case that gives the same results."""

from typing import Any

from ...core.business_inputs import BusinessInputs
from ...core.errors import InputError
from ...core.inputs import Values
from ...core.study import Study
from ...studies import STUDIES, get_study
from ..case import SHARED, Case, FileRecord

_KEYS = ("format", "study", "data_file", "inputs", "business")


def migrated(document: Values, wanted: Study[Any] | None) -> Case:
    """An undescribed case with every input of the `document`'s study, which must be the one `wanted`, if any.

    Raises:
        InputError: For anything that the document says and this version cannot honour.
    """
    if unknown := [key for key in document if key not in _KEYS]:
        raise InputError(
            f"The scenario has an unknown entry, {unknown[0]!r}. Remove it or, if it is an input, "
            "move it below the line [inputs]."
        )
    if "study" not in document:
        example = wanted.name if wanted else next(iter(STUDIES))
        raise InputError(f'The scenario names no study. Add the line: study = "{example}"')
    if wanted and document["study"] != wanted.name:
        raise InputError(
            f"The scenario is for the study {document['study']!r}, not {wanted.name!r}. Open it in that study."
        )
    study = wanted or get_study(str(document["study"]))
    values, data_file = document.get("inputs"), document.get("data_file")
    if not isinstance(values, dict):
        raise InputError("The scenario has no inputs. List them below a line that reads [inputs].")
    if not isinstance(data_file, str | None):
        raise InputError("The scenario's data_file is not a file name. Put it in quotes, or remove it.")
    inputs = dict(study.inputs(**study.case_rules.format_1(values, data_file)))
    if "from_lives" in inputs:  # lives were then fitted by the Weibull, unless the scenario named the lognormal
        inputs["from_lives"] = tuple(name for name in inputs["from_lives"] if name != "life")
    case = Case(files=(FileRecord(data_file, study=study.name),) if data_file else ())
    case = case.with_values(study.name, inputs, typed=False)
    case = case.with_values(study.name, {name: inputs[name] for name in values if name in inputs}, typed=True)
    if "business" not in document:
        return case
    if not isinstance(document["business"], dict):
        raise InputError("The scenario's business entry is not a table. List its figures below a line [business].")
    figures = {name: value for name, value in BusinessInputs(**document["business"]) if name in BusinessInputs.names()}
    return case.without(study.name, figures).with_values(SHARED, figures, typed=True)
