"""Bringing a document of an earlier format up to the present one. Nothing else knows an earlier format.

Each step keeps the document's meaning: where a default has changed since, it writes the old value as an example. The
exception is a default that was a guess about the user's file, which is left to be worked out or asked.
"""

from collections import ChainMap
from collections.abc import Collection, Mapping
from typing import Any

from ...core.business_inputs import BusinessInputs
from ...core.errors import InputError
from ...core.inputs import Values
from ...core.study import Study
from ...models.equipment import Equipment
from ...studies import STUDIES, get_study
from ..case import FORMAT, SHARED, plain

Document = dict[str, Any]
_KEYS_OF_FORMAT_1 = ("format", "study", "data_file", "inputs", "business")
_DEFAULTS_OF_FORMAT_1: Mapping[str, Values] = {"availability": {"error_model": "chebyshev"}}
"""By study. A prediction log did not bring normal errors then."""
_GUESSES_OF_FORMAT_2 = {"score_direction": ("high", "alert_type"), "first_age": (0, "model")}
"""What was assumed of a log, and is now worked out or asked: the old default, and a text input beside it.

Commands, the library and pins wrote every input as if it had been typed. A typed text that is blank shows that.
"""


def migrated(document: Values, study: Study[Any] | None) -> Document:
    """Bring a document to the present format. If a study is given, one of format 1 must be for that study.

    Raises:
        InputError: If it has no format that this release reads.
    """
    version, new = document.get("format"), dict(document)
    if type(version) is not int or version < 1:
        raise InputError(f"The scenario has no valid format number. Start it with the line: format = {FORMAT}")
    if version > FORMAT:
        raise InputError(
            f"The scenario has format {version}, and this phmlens reads up to format {FORMAT}. "
            "Upgrade phmlens to open it."
        )
    if version == 1:
        new = _from_format_1(new, study)
    if version <= 2:
        new = _from_format_2(new)
    return new | {"format": FORMAT}


def _from_format_1(document: Document, wanted: Study[Any] | None) -> Document:
    """It held one study's inputs, the name of a data file, and the business figures."""
    if unknown := [key for key in document if key not in _KEYS_OF_FORMAT_1]:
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
    given, data_file = document.get("inputs"), document.get("data_file")
    if not isinstance(given, dict):
        raise InputError("The scenario has no inputs. List them below a line that reads [inputs].")
    if not isinstance(data_file, str | None):
        raise InputError("The scenario's data_file is not a file name. Put it in quotes, or remove it.")
    old = _DEFAULTS_OF_FORMAT_1.get(study.name, {})
    inputs, defaults = plain(study.inputs(**{**old, **given})), study.inputs.defaults_in(given.get("time_unit"))
    if "from_lives" in inputs:  # lives were fitted by the Weibull, unless the scenario named the lognormal
        inputs["from_lives"] = tuple(name for name in inputs["from_lives"] if name != "life")
    held = (*given, *old, *(() if study.cost_course else BusinessInputs.names()))  # [business] did not reach those
    values = {name: value for name, value in inputs.items() if name in held or value != plain(defaults[name])}
    return {
        study.name: values,
        "business": document.get("business", {}),
        "examples": {study.name: [name for name in values if name not in given]},
        "files": [{"name": data_file, "study": study.name}] if data_file else [],
    }


def _from_format_2(document: Document) -> Document:
    """Whatever is malformed is left as it is, for the reader to refuse by name."""
    document = _with_file_kinds(document)
    examples = document.get("examples")
    for study in STUDIES:
        listed = examples.get(study, []) if isinstance(examples, dict) else []
        if isinstance(document.get(study), dict) and isinstance(listed, list):
            document = document | {study: _without_guesses(document[study], listed)}
    has_log = any(entry.get("kind") == "prediction_log" for entry in _rows(document, "files"))
    if has_log and (SHARED in document or "lifecycle" in document):  # a log did not bring its interval then
        document = _with_examples(document, "lifecycle", {"from_log": []})
    if isinstance(document.get("alerts"), dict):
        tables = [table for name in ("alerts", "business", SHARED) if isinstance(table := document.get(name), dict)]
        document = document | {"alerts": _with_offer_prices(document["alerts"], ChainMap(*tables))}
    pins = [_pin_from_format_2(pin, document) for pin in _rows(document, "pins")]
    return document | ({"pins": pins} if pins else {})


def _without_guesses(table: Document, examples: Collection[object]) -> Document:
    """Put "auto" in the place of each old assumption about a log that the user did not choose."""
    return table | {
        name: "auto"
        for name, (guess, text) in _GUESSES_OF_FORMAT_2.items()
        if table.get(name) == guess and (name in examples or (table.get(text) == "" and text not in examples))
    }


def _with_offer_prices(table: Document, of_case: Values) -> Document:
    """Every other offer was charged the case's fitting and yearly cost. Each now states its own."""
    prices = {name: of_case[name] for name in ("installation_cost", "running_cost") if of_case.get(name)}
    offers = [prices | offer for offer in _rows(table, "offers")]
    return table | {"offers": offers} if offers else table


def _with_examples(document: Document, table: str, values: Values) -> Document:
    """Add to a table those of the values that it lacks, and list them as examples."""
    given, examples = document.get(table, {}), document.get("examples", {})
    if not (isinstance(given, dict) and isinstance(examples, dict) and isinstance(examples.get(table, []), list)):
        return document
    listed = [*examples.get(table, []), *(name for name in values if name not in given)]
    return document | {table: {**values, **given}, "examples": examples | {table: listed}}


def _rows(document: Document, key: str) -> list[Document]:
    rows = document.get(key)
    return rows if isinstance(rows, list) and all(isinstance(row, dict) for row in rows) else []


def _with_file_kinds(document: Document) -> Document:
    """A file that was known only by its name and its study gets the kind that the study reads first."""
    files = [dict(entry) for entry in _rows(document, "files")]
    for entry in files:
        if isinstance(study := entry.get("study"), str) and study in STUDIES and "kind" not in entry:
            entry["kind"] = get_study(entry.pop("study")).file_kinds[0]
    last_of_each = {str(entry.get("kind")): entry for entry in files}
    has_guessed = files != _rows(document, "files")
    return document | {"files": list(last_of_each.values())} if has_guessed else document


def _pin_from_format_2(pin: Document, document: Document) -> Document:
    """The business figures were the case's alone, and are now among the inputs of each study that has costs."""
    tables = pin.get("inputs", {}), document.get(SHARED, {}), document.get("business", {})
    study, (inputs, shared, business) = pin.get("study"), tables
    if not (isinstance(study, str) and study in STUDIES and all(isinstance(table, dict) for table in tables)):
        return pin
    of_case = (Equipment.defaults() if SHARED in document else {}) | shared | business
    if of_case.get("time_unit") != inputs.get("time_unit"):
        of_case.pop("use_per_year", None)
    names = of_case.keys() & BusinessInputs.names() & get_study(study).inputs.declared().keys()
    inputs = {name: of_case[name] for name in names} | _without_guesses(inputs, ())
    return _with_file_kinds(pin) | {"inputs": _with_offer_prices(inputs, inputs)}
