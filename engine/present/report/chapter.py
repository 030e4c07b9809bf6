"""One study's share of a memo: its result for the case, its pins and findings, and the sources of its figures."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ...case.case import PRESENT, Case
from ...case.files import Loaded, studies_reading
from ...case.origins import ExampleNote, Origin, example_figures, origins, shared_origin
from ...case.scenario import Scenario, entered_business
from ...case.solving import CaseStudy, for_fleet
from ...case.values import study_inputs
from ...core.business_inputs import BusinessInputs
from ...core.errors import InputError
from ...core.inputs import MONEY, TIME, Declared
from ...core.study import Caution, Result, Study
from ...data.records.columns.roles import Dataset
from ...data.records.kinds import is_simulated
from ...data.records.lives import Lives
from ...explore.baseline import Baseline
from ...explore.business import business_case
from ...explore.ranges import variables
from ...models.investment import BusinessCase
from ...studies import STUDIES, Entry, get_study
from ..common.finding import Finding
from ..studies.presenter import presenter
from ..tools import labels
from ..tools.answer import Answer
from ..tools.comparison import Pin, in_use

_ORIGINS = {"file": "From a file", "typed": "Entered", "example": "Example"}
_INVESTMENT = ("fleet_size", "development_cost", "installation_cost", "running_cost", "unit_fee")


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
    priced: BusinessCase | None = None
    """The business case of the recommendation, if that rests on this study."""

    def for_its_fleet(self) -> "Chapter":
        """With money worded for the case's fleet and year, as on the study's page."""
        pins = [replace(pin, result=for_fleet(pin.result, self.case)) for pin in self.pins]
        return replace(self, result=for_fleet(self.result, self.case), pins=pins)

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
        """Its short name and its question, unless the name is a question already."""
        title, question = self.entry.title, self.entry.question
        return question if title.endswith("?") else f"{title}: {labels.lower(question)}"

    @property
    def baseline(self) -> Baseline:
        """Where the tools start."""
        return Baseline(self.study, self.result, self.data)

    @property
    def now(self) -> Pin:
        """The present scenario, to set beside the pins."""
        scenario = Scenario(self.study.name, self.result.inputs, self.data.name if self.data else None)
        return Pin(PRESENT, scenario, self.result)

    @property
    def answer(self) -> Answer:
        """The verdict, headlines and main chart, as on the study's page."""
        files = [self.data.name] if self.data else []
        return Answer(self.study.name, self.result, self.pins, files, appraise=lambda: self._appraisal)

    @cached_property
    def _appraisal(self) -> BusinessCase | None:
        figures = None if self.priced else entered_business(self.case, self.study)
        return business_case(self.baseline, figures) if figures else self.priced

    @cached_property
    def origins(self) -> dict[str, Origin]:
        """Whether each input is an example, typed or from a file. A log's errors count as its own until scaled."""
        found, given = origins(self.case, self.study), study_inputs(self.case, self.study)
        for name, value in self.result.inputs if self.data else ():
            if found[name] == "example" and (name == "error_scale" or value != getattr(given, name)):
                found[name] = "file"
        return found

    @property
    def log(self) -> Dataset | None:
        """The data, if they test the prediction. A file of lives does not."""
        return None if isinstance(self.data, Lives) else self.data

    @property
    def is_tested(self) -> bool:
        """Whether real records test the prediction."""
        return bool(self.log and not is_simulated(self.log.name))

    @property
    def notes(self) -> list[str]:
        """Those on the case, its data file and the result."""
        source = [f"The result uses the data file {self.data.name}, which is not included here."] if self.data else []
        return list(dict.fromkeys([*self.case_notes, *source, *self.result.notes]))

    @property
    def cautions(self) -> list[str]:
        """The notes that could change the decision, but for the list of examples, which the memo gives itself."""
        return [note for note in self.notes if isinstance(note, Caution) and not isinstance(note, ExampleNote)]

    @cached_property
    def findings(self) -> list[Finding]:
        """The study's own, and then the tools'."""
        return [*presenter(self.study.name).findings(self.result), *self.tool_findings]


def solved_chapters(case: Case, names: Collection[str], loaded: Loaded) -> tuple[list[Chapter], dict[str, str]]:
    """The studies with these `names` solved for a `case`, in the menu's order, and why any has no result."""
    chapters, left_out = [], {}
    for name in (name for name in STUDIES if name in names):
        part = CaseStudy(case, get_study(name), loaded)
        try:
            chapters.append(Chapter(case, part.study, part.solve(), part.data(), part.notes))
        except InputError as error:
            left_out[name] = str(error)
    return chapters, left_out


def studies_in_use(case: Case) -> set[str]:
    """Those for which the user has set an input and, for each log, the first that can read it."""
    logs = [record.kind for record in case.files if record.kind != Lives.kind]
    readers = (next((study.name for study in studies_reading(kind)), "") for kind in logs)
    return {*case.typed, *readers} & STUDIES.keys()


@dataclass(frozen=True)
class Sources:
    """The files behind an answer, and the labels of its figures that were entered or are still examples."""

    files: list[str]
    entered: list[str]
    examples: list[str]

    @property
    def is_example(self) -> bool:
        """Whether nothing in it is the user's."""
        return not (self.files or self.entered)


def sources(chapter: Chapter, figures: BusinessInputs | None = None) -> Sources:
    """The sources of a `chapter`'s answer, and of the investment in `figures` if that is added to it."""
    case, inputs, data = chapter.case, chapter.result.inputs, chapter.data
    is_long_run = chapter.study.objective and chapter.study.objective.measure == "cost_rate"
    idle = inputs.declared().keys() - in_use(inputs) | ({"horizon"} if figures or is_long_run else set())
    examples = [
        item
        for item, _ in example_figures(case, chapter.study)
        if item.name not in idle and chapter.origins.get(item.name) != "file"
    ]
    leading = {*chapter.baseline.usual_variables(), *chapter.study.case_rules.key_figures, "life_shape"}
    entered = [
        item
        for name, item in variables(inputs).items()
        if chapter.origins[name] == "typed" and (name in leading or item.about.unit in (MONEY, TIME))
    ]
    for name in _INVESTMENT if figures else ():
        if getattr(figures, name) and name not in inputs.declared():
            (entered if shared_origin(case, name) == "typed" else examples).append(BusinessInputs.declared()[name])
    files = {data.name: data.holds} if data else {}
    if (lives := case.file_of(Lives.kind)) and lives.fitted and not isinstance(data, Lives):
        files[lives.name] = Lives.holds
    real = [f"{name}, {holds}" for name, holds in files.items() if not is_simulated(name)]
    simulated = ["the simulated records"] * (len(real) < len(files))
    return Sources(real, _labels(entered), [*simulated, *_labels(examples)])


def origin_of(chapter: Chapter, name: str) -> str:
    """Where the input or business figure `name` of a `chapter` comes from, in a word or three."""
    return _ORIGINS[chapter.origins.get(name) or shared_origin(chapter.case, name)]


def _labels(items: list[Declared]) -> list[str]:
    return list(dict.fromkeys(labels.lower(item.about.label) for item in items))
