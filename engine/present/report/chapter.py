"""One study's share of a memo: its result for the case, its pins and findings, and the sources of its figures."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...case.case import PRESENT, Case
from ...case.files import Loaded, studies_reading
from ...case.origins import ExampleNote, Origin, counts_investment, example_figures, origins
from ...case.scenario import Scenario
from ...case.values import study_inputs
from ...core.business_inputs import SPENDING
from ...core.errors import InputError
from ...core.inputs import MONEY, TIME, Declared
from ...core.study import Caution, Result, Study
from ...data.records.columns.roles import Dataset
from ...data.records.lives.dataset import Lives
from ...explore.baseline import Baseline
from ...explore.ranges import variables
from ...studies import STUDIES, Entry, get_study
from ..common.finding import Finding
from ..tools import labels
from ..tools.answer import Answer, Counted
from ..tools.comparison import in_use
from ..tools.overlay import Pin


@dataclass(frozen=True, eq=False)
class Chapter:
    """A `study` solved for a `case`, with the `data` behind its `result` and the notes on the case."""

    case: Case
    study: Study[Any]
    result: Result[Any]
    data: Dataset | None = None
    case_notes: Sequence[str] = ()
    pins: Sequence[Pin] = ()
    tool_findings: Sequence[Finding] = ()

    @property
    def entry(self) -> Entry:
        """The study's title and question."""
        return STUDIES[self.study.name]

    @property
    def title(self) -> str:
        """The study's short name."""
        return self.entry.title.rstrip("?")

    @property
    def heading(self) -> str:
        """The study's short name and its question, or the question alone if the name is one too."""
        title, question = self.entry.title, self.entry.question
        return question if title.endswith("?") else f"{title}: {labels.lower(question)}"

    @property
    def baseline(self) -> Baseline:
        """The solved study, from which the tools start."""
        return Baseline(self.study, self.result, self.data)

    @property
    def now(self) -> Pin:
        """The present scenario, to set beside the pins."""
        scenario = Scenario(self.study.name, self.result.inputs, self.data.name if self.data else None)
        return Pin(PRESENT, scenario, self.result)

    @cached_property
    def answer(self) -> Answer:
        """The verdict, headlines, main chart and business case, as on the study's page."""
        files = [self.data.name] if self.data else []
        has_price = counts_investment(self.case, self.study)
        return Answer(self.study.name, self.result, self.pins, files, data=self.data, has_price=has_price)

    @cached_property
    def origins(self) -> dict[str, Origin]:
        """Whether each input is an example, typed or from a file. A log's errors count as its own until scaled."""
        found, given = origins(self.case, self.study), study_inputs(self.case, self.study)
        for name, value in self.result.inputs if self.data else ():
            if found[name] == "example" and (name == "error_scale" or value != dict(given)[name]):
                found[name] = "file"
        return found

    @property
    def log(self) -> Dataset | None:
        """The data, if they test the prediction. A file of lives does not."""
        return None if isinstance(self.data, Lives) else self.data

    @property
    def is_tested(self) -> bool:
        """Whether real records test the prediction."""
        return bool(self.log and self.study.cost_course and not self.log.is_simulated)

    @property
    def decides_buying(self) -> bool:
        """Whether the study can say if an investment pays."""
        return self.answer.investment is not Counted.NEVER

    @property
    def notes(self) -> list[str]:
        """The notes on the case, its data file and the result."""
        source = [f"The result uses the data file {self.data.name}, which is not included here."] if self.data else []
        return list(dict.fromkeys([*self.case_notes, *source, *self.result.notes]))

    @property
    def cautions(self) -> list[str]:
        """The notes that could change the decision, but for the list of examples, which the memo gives itself."""
        return [note for note in self.notes if isinstance(note, Caution) and not isinstance(note, ExampleNote)]

    @cached_property
    def findings(self) -> list[Finding]:
        """The study's own findings, followed by those of the tools."""
        return [*self.answer.findings(), *self.tool_findings]


def solved_chapters(case: Case, names: Collection[str], loaded: Loaded) -> tuple[list[Chapter], dict[str, str]]:
    """Solve the named studies for a case, in the menu's order, and say why any has no result."""
    chapters, left_out = [], {}
    for name in (name for name in STUDIES if name in names):
        part = Scenario.of(case, get_study(name), loaded)
        try:
            chapters.append(Chapter(part.case, part.definition, part.solve(), part.data, part.notes))
        except InputError as error:
            left_out[name] = str(error)
    return chapters, left_out


def studies_in_use(case: Case) -> set[str]:
    """Name the studies for which the user has set an input, and the first study that can read each log."""
    logs = [record.kind for record in case.files if record.kind != Lives.kind]
    readers = (next((study.name for study in studies_reading(kind)), "") for kind in logs)
    return {*case.typed, *readers} & STUDIES.keys()


@dataclass(frozen=True)
class Sources:
    """The files behind an answer, and the labels of its figures that were entered or are still examples."""

    files: list[str]
    entered: list[str]
    examples: dict[str, str]
    """By the input's name."""

    @property
    def is_example(self) -> bool:
        """Whether nothing in it is the user's."""
        return not (self.files or self.entered)


def sources(chapter: Chapter) -> Sources:
    """Sort the figures behind a chapter's answer by their source."""
    case, inputs, data = chapter.case, chapter.result.inputs, chapter.data
    unpriced = () if chapter.answer.is_priced else SPENDING
    idle = inputs.declared().keys() - in_use(inputs) | {"horizon", *unpriced}
    examples = [
        item
        for item, _ in example_figures(case, chapter.study, data)
        if item.name not in idle and chapter.origins.get(item.name) != "file"
    ]
    leading = {*chapter.baseline.usual_variables(), *chapter.study.case_rules.key_figures, "life_shape", "fleet_size"}
    entered = [
        item
        for name, item in variables(inputs).items()
        if chapter.origins[name] == "typed"
        and name not in unpriced
        and (name in leading or item.about.unit in (MONEY, TIME))
    ]
    paired = "".join(
        f" with {each.failures_name}" for each in case.files if each.failures_name and data and each.name == data.name
    )
    files = {f"{data.name}{paired}, {data.holds}": data.is_simulated} if data else {}
    if (lives := case.file_of(Lives.kind)) and lives.fitted and not isinstance(data, Lives):
        files[f"{lives.name}, {Lives.holds}"] = lives.is_simulated
    real = [name for name, is_simulated in files.items() if not is_simulated]
    simulated = {"": "the simulated records"} if len(real) < len(files) else {}
    if not data and chapter.study.case_rules.example_data(dict(inputs)):
        simulated = {"": "the invented equipment"}
    return Sources(real, list(_labels(entered).values()), simulated | _labels(examples))


def _labels(items: list[Declared]) -> dict[str, str]:
    return {item.name: labels.lower(item.about.label) for item in items}
