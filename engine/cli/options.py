"""Options that several commands share, and what they mean."""

import csv
import io
import math
import re
import shlex
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import click

from ..case.case import FileRecord
from ..core.errors import InputError, InputQuestion
from ..core.inputs import Inputs
from ..core.toml import read_value
from ..data.records.columns.roles import Dataset
from ..data.records.draft import read_data
from ..data.tables.reading import DATE_ORDERS, DECIMAL_MARKS, HIDDEN_ROWS, SEPARATORS, Answer, Point, Question, merged
from ..fitting.scores.alerts.scores import AlertScoreInputs, questions_ahead
from ..studies import STUDIES
from .files import INPUT_FILE, READING

Command = TypeVar("Command", bound=Callable[..., Any])

OF_LIVES = "lives_"
"""Before the name of a reading option that is for the file of --lives."""
_MOST_ANSWERS = 12
_SECOND_FILES = {
    "failures": "An alert log's list of failures. Name its roles and columns as failures.ROLE and failures.COLUMN.",
    "prices": "A register's prices, to join by name.",
    "lives": "A file of lives to take the life from, also for a study that reads none. Each option for reading a file "
    "has a twin for this one, such as --lives-column and --lives-status.",
}
_READING_OPTIONS: dict[str, dict[str, Any]] = {
    "--column": {
        "multiple": True,
        "metavar": "ROLE=HEADER",
        "help": "Say which column plays a role; ROLE=A+B for two, ROLE= for none.",
    },
    "--sheet": {"metavar": "NAME", "help": "The workbook's sheet to read."},
    "--status": {
        "multiple": True,
        "metavar": "VALUE=MEANING",
        "help": "Say what a status or outcome means: failed, working, before (failed before then) or skip.",
    },
    "--where": {"multiple": True, "metavar": "COLUMN=A,B", "help": "Keep only the rows with one of these values."},
    "--where-not": {"multiple": True, "metavar": "COLUMN=A,B", "help": "Leave out the rows with one of these values."},
    "--ignore": {"multiple": True, "metavar": "COLUMN", "help": "Pass over a column, and ask nothing about it."},
    "--fill-down": {"multiple": True, "metavar": "COLUMN", "help": "Read a column's empty cells as the one above."},
    "--flip-status": {"is_flag": True, "help": "Swap the meanings failed and working."},
    "--observed-until": {"metavar": "DATE", "help": "Up to when units with no later record ran, for lives."},
    "--hidden-rows": {"metavar": "|".join(HIDDEN_ROWS), "help": "What to do with a workbook's hidden rows."},
    "--date-order": {"metavar": "|".join(DATE_ORDERS), "help": "How to read 01/02/24."},
    "--decimal": {"metavar": "|".join(DECIMAL_MARKS), "help": "The decimal mark, for numbers such as 1,234."},
    "--separator": {"metavar": "|".join(SEPARATORS), "help": "What parts a text's cells."},
    "--encoding": {"metavar": "NAME", "help": "The text's code page, such as cp1252."},
}

STUDIES_HELP = "\b\nSTUDY is one of:\n" + "\n".join(f"  {name:<14}{entry.question}" for name, entry in STUDIES.items())
"""The closing paragraph of the help of each command that takes a study. Click does not rewrap what follows \\b."""


def set_option(*models: type[Inputs]) -> Callable[[Command], Command]:
    """Make `--set`, which is passed as `settings`. Its help names the inputs of any models given."""
    listed = dict.fromkeys(name for model in models for name in model.declared())
    names = f"one of {', '.join(listed)}" if models else "any input that `phmlens inputs STUDY` lists"
    return click.option(
        "--set",
        "settings",
        multiple=True,
        metavar="NAME=VALUE",
        help=f"Set an input; repeat for more. NAME is {names}. VALUE is a bare word or a TOML value, such as 0.5, "
        'true or "[0.1, 0.2]".',
    )


def problem_options(command: Command) -> Command:
    """Add the options behind `read_options`: `--scenario`, `--set`, the data files and how to read them."""
    without = "Go on without the data files that the case file names, and that are not given."
    flag = click.option("--without-files", is_flag=True, expose_value=False, callback=_remember, help=without)
    command = flag(second_file_options()(reading_options(command)))
    for name, settings in _READING_OPTIONS.items():
        twin = _flag(name.removeprefix("--"), OF_LIVES)
        command = click.option(twin, expose_value=False, hidden=True, callback=_remember, **settings)(command)
    command = click.option("--data", type=INPUT_FILE, metavar="FILE", help="Your own records.")(command)
    command = set_option()(command)
    return click.option("--scenario", type=INPUT_FILE, metavar="FILE", help="Start from a case file.")(command)


def print_options(command: Command) -> Command:
    """Add the options behind `print_result`: `--json`, which is passed as `as_json`, and `--tables`."""
    command = click.option("--tables", is_flag=True, help="Print the result's tables too.")(command)
    return click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")(command)


def reading_options(command: Command) -> Command:
    """Add the options for reading a file. They are not passed to the command, since `load` finds them itself."""
    for flag, settings in reversed(_READING_OPTIONS.items()):
        command = click.option(flag, expose_value=False, callback=_remember, **settings)(command)
    return command


def second_file_options(*names: str) -> Callable[[Command], Command]:
    """Make `--failures`, `--prices` and `--lives`, or only those named. They are not passed to the command."""

    def add(command: Command) -> Command:
        for name in reversed(names or tuple(_SECOND_FILES)):
            settings: dict[str, Any] = {"type": INPUT_FILE, "metavar": "FILE", "help": _SECOND_FILES[name]}
            command = click.option(_flag(name), expose_value=False, callback=_remember, **settings)(command)
        return command

    return add


def _remember(context: click.Context, option: click.Parameter, value: Any) -> None:
    if value:
        _remembered()[str(option.name)] = value


def _remembered() -> dict[str, Any]:
    """Give the running command's options that are not passed to it, by name."""
    given: dict[str, Any] = click.get_current_context().meta.setdefault(READING, {})
    return given


def _given_choices(prefix: str = "") -> dict[str, Any]:
    given = _remembered().items()
    return {name.removeprefix(prefix): value for name, value in given if name.startswith(OF_LIVES) == bool(prefix)}


def take_choice(name: str) -> Any:
    """Give the value of a reading option, or None, and hide it from `load`."""
    return _remembered().pop(name, None)


def _flag(choice: str, prefix: str = "") -> str:
    return f"--{prefix}{choice}".replace("_", "-")


def pairs(texts: Sequence[str], option: str, form: str) -> dict[str, str]:
    """Split each text of a repeatable option at its equals sign. A refusal recommends `form`."""
    for text in texts:
        if text.encode(errors="replace").decode() != text:
            raise InputError(
                f"{option} {text!a} has bytes that are not UTF-8. Set the terminal to UTF-8, or use ASCII."
            )
        if "=" not in text:
            raise InputError(f"{option} {text!r} has no equals sign. Write it as {option} {form}.")
    return {name.strip(): value.strip() for name, value in (text.split("=", 1) for text in texts)}


def numbers_in(text: str, count: int, given: str, form: str) -> list[float]:
    """Read `count` numbers with colons between them. A refusal quotes `given` and recommends `form`."""
    try:
        numbers = [float(part) for part in text.split(":")]
    except ValueError:
        numbers = []
    if len(numbers) != count or not all(map(math.isfinite, numbers)):
        raise InputError(f"{given} is not a range of numbers. Write it as {form}.")
    return numbers


def changes(settings: Sequence[str], model: type[Inputs]) -> dict[str, Any]:
    """Read the NAME=VALUE texts of `--set` as values of a model's inputs, without checking them."""
    declared, values = model.declared(), {}
    for name, text in pairs(settings, "--set", "NAME=VALUE").items():
        value = read_value(text, f"--set {name}")
        is_label = name in declared and declared[name].kind == "text" and not isinstance(value, str)
        values[name] = text if is_label else value  # a model named 1.10 is not the number 1.1
    return values


def reading_choices(prefix: str = "") -> dict[str, Any]:
    """Parse the command's options for reading a file, or their twins with this prefix."""
    choices = _given_choices(prefix)
    for name, form in (("status", "VALUE=MEANING"), ("column", "ROLE=HEADER")):
        if name in choices:
            choices[name] = pairs(choices[name], _flag(name, prefix), form)
    for name in choices.keys() & {"where", "where_not"}:
        texts, choices[name] = choices[name], {}
        for text in texts:
            [(header, values)] = pairs([text], _flag(name, prefix), "COLUMN=A,B").items()
            listed = next(csv.reader([" ".join(values.splitlines())], skipinitialspace=True)) or [""]
            choices[name].setdefault(header, []).extend(listed)
    return choices


def load(path: Path, kinds: Sequence[str], known: FileRecord | None = None, prefix: str = "") -> Dataset:
    """Read a file as one of `kinds`, with the command's reading options over those of the case's `known` record.

    With a `prefix`, their twins apply instead. A question says which option answers it.
    """
    return _read(path, kinds, reading_choices(prefix), known, prefix)


def load_as_saved(path: Path, kinds: Sequence[str], known: FileRecord | None) -> Dataset:
    """Read a file of `--with-data`, to which only the choices of the case's `known` record apply."""
    try:
        return _read(path, kinds, {}, known)
    except InputError as error:
        raise InputError(
            f"--with-data takes no reading options, so edit the file or give it as --data. {error}"
        ) from None


def _read(
    path: Path, kinds: Sequence[str], choices: dict[str, Any], known: FileRecord | None, prefix: str = ""
) -> Dataset:
    columns = choices.pop("column", {})
    if known and known.kind in kinds:
        kinds, columns, choices = [known.kind], {**known.columns, **columns}, merged(known.reading, choices)
    try:
        return read_data(path, *kinds, columns=columns, **choices)
    except Question as question:
        raise InputError(_asked(question, () if known else _questions_ahead(question), prefix)) from None


def _questions_ahead(question: Question) -> Sequence[InputQuestion]:
    """Find what scoring would ask next, under the suggested answers and the command's `--set`."""
    if not question.provisional:
        return ()
    context = click.get_current_context()
    values = changes(context.params.get("settings", ()), AlertScoreInputs)
    return questions_ahead(question.provisional, values, for_study=context.command.name != "score")


def _argument(text: str) -> str:
    """Quote an argument for pasting. Double quotes are used where they are safe, since they also work on Windows."""
    text = " ".join(text.splitlines())
    return f'"{text}"' if " " in text and re.fullmatch(r"[\w =.,:/()\[\]#+-]+", text) else shlex.quote(text)


def _asked(question: Question, about_inputs: Sequence[InputQuestion], prefix: str) -> str:
    """Word each open point about a file or an input, with the options that answer it."""
    points = question.points
    if len(points) == 1 and not about_inputs:
        return "\n".join([points[0].text, *_answers(points[0], prefix, is_alone=True)])
    lines = [f"{len(points) + len(about_inputs)} points are open."]
    for number, point in enumerate(points, 1):
        lines += [f"{number}. {point.text}", *(f"   {line}" for line in _answers(point, prefix, is_alone=False))]
    for number, asking in enumerate(about_inputs, len(points) + 1):
        lines += [f"{number}. {asking.text}", f"   Answer with {asking.options()}."]
    return "\n".join([*lines, *_all_at_once(question, about_inputs, prefix)])


def _all_at_once(question: Question, about_inputs: Sequence[InputQuestion], prefix: str) -> list[str]:
    """Give the options that answer several points together. A guess is never among those to confirm."""
    settings = [asking.option(asking.suggested) for asking in about_inputs if asking.suggests]
    unsure = [point for point in question.points if point.is_guess or not point.answers]
    are_open = [point in unsure for point in question.points] + [not asking.suggests for asking in about_inputs]
    numbers = ", ".join(str(number) for number, is_open in enumerate(are_open, 1) if is_open)
    lines = [f"Only you can tell the answer to {numbers}, so add your own."] if numbers else []
    if len(unsure) == sum(are_open) > 0 and all(point.header and not point.meanings for point in unsure):
        flags = " ".join([_flags(question.suggestion, prefix), *settings])
        return [
            *lines,
            f"If all those rows count, each name is one unit, and any other first answer is right, add: {flags}",
        ]
    likely = Question(*(point for point in question.points if point not in unsure)).suggestion
    if flags := " ".join([_flags(likely, prefix), *settings]).strip():
        lines.append(f"Check the first answer to each {'other ' * bool(numbers)}point. To confirm, add: {flags}")
    return lines


def _answers(point: Point, prefix: str, is_alone: bool) -> list[str]:
    flag = partial(_flag, prefix=prefix)
    lines = [f"Choose with {flag('column')} {point.role}=HEADER."] if point.role else []
    if point.meanings:
        lines.append(f"Say so for each value with {flag('status')} VALUE=failed, or =working, or =skip.")
    elif point.header:
        lines.append(f"Choose rows with {flag('where')} or {flag('where_not')} {_argument(f'{point.header}=A,B')}.")
    if point.choice:
        lines.append(f"Give it with {flag(point.choice)} {_READING_OPTIONS[_flag(point.choice)]['metavar']}.")
    for answer in point.answers[:_MOST_ANSWERS]:
        is_proposal = is_alone and len(point.answers) == 1 and "ignore" not in answer.choices
        lines.append(f"{'To confirm' if is_proposal else f'For {answer.label}'}, add: {_flags(answer, prefix)}")
    return lines


def _flags(answer: Answer, prefix: str) -> str:
    options = [("column", f"{role}={header or ''}") for role, header in answer.columns.items()]
    for name, value in answer.choices.items():
        if isinstance(value, Mapping):
            options += [(name, f"{key}={_with_commas(each)}") for key, each in value.items()]
        else:
            options += [(name, each) for each in ([value] if isinstance(value, str) else value)]
    return " ".join(f"{_flag(name, prefix)} {_argument(text)}" for name, text in options)


def _with_commas(values: str | Sequence[str]) -> str:
    csv.writer(text := io.StringIO(), lineterminator="").writerow([values] if isinstance(values, str) else values)
    return text.getvalue()


def require_file(data: Path | None) -> None:
    """Raise `InputError` if the command has an option for reading a file, but no `data` to read."""
    if not data and (given := list(_given_choices())):
        raise InputError(f"{_flag(given[0])} has no file to apply to. Add --data FILE.")
