"""The verification study's inputs. The defaults are the source paper's requirement."""

from functools import partial
from typing import Annotated, Literal

from ...core.business_inputs import known_year, redeclared
from ...core.errors import InputError
from ...core.formatting import percent_as_given
from ...core.inputs import TIME, Input
from ...fitting.field_logs import FieldLogInputs
from ...fitting.histories import LOG_GROUP
from ...models import inputs as shared
from .requirement import Requirement
from .rows import FloorPoint, Mode, check_floor, check_modes

REQUIREMENT = "The requirement"
EVIDENCE = "Evidence"
PLAN = "The trial"
FLEET = "The fleet"
MODES = "Ways of failing"
SHADOW = "Advice not acted on"
PRIOR = "Earlier evidence"
SIMULATION = "Simulation"

MOST_REPLACEMENTS = 10_000_000


_count = partial(Input, group=EVIDENCE, at_least=0, at_most=MOST_REPLACEMENTS)
_share = partial(Input, at_least=0, at_most=1, is_share=True)
_prior = partial(Input, group=PRIOR, at_least=0.01, at_most=1_000_000)


class VerificationInputs(FieldLogInputs):
    """The counts, the requirement, the test plan and the failure modes. See docs/verification.md."""

    replacements: Annotated[
        int,
        _count(
            "Replacements so far",
            "All units replaced so far, whether on the algorithm's advice or after failing. A file overrides it.",
            symbol="n",
            slider=(0, 1000, 1),
        ),
    ] = 200
    misses: Annotated[
        int,
        _count(
            "Failures missed",
            "Those of the replacements that failed in place, without enough warning. A file overrides it.",
            symbol="x",
            slider=(0, 50, 1),
        ),
    ] = 4

    lower: Annotated[
        float,
        _share(
            "Must avoid at least",
            "The bottom of the required band for the share of failures avoided. 95% allows one miss in twenty.",
            group=REQUIREMENT,
            slider=(0.5, 0.985, 0.005),
        ),
    ] = 0.95
    upper: Annotated[
        float,
        _share(
            "Upper limit",
            "The top of the band. It rules out an algorithm that never misses because it always warns far too "
            "early. Set 100% for no such limit.",
            group=REQUIREMENT,
            slider=(0.955, 1, 0.001),
        ),
    ] = 0.99
    required_confidence: Annotated[
        float,
        Input(
            "Required confidence",
            "How sure the records must make you that the true share lies in the band.",
            group=REQUIREMENT,
            at_least=0.01,
            at_most=0.999999,
            slider=(0.5, 0.99, 0.01),
            is_share=True,
        ),
    ] = 0.9
    warning_time: Annotated[
        float,
        Input(
            "Least warning time",
            "The notice needed to plan the work. It words the requirement, and decides the misses in a prediction log.",
            group=REQUIREMENT,
            unit=TIME,
            at_least=0,
            slider=(0, 100, 1),
        ),
    ] = 20.0
    component: Annotated[
        str,
        Input(
            "Component",
            "Its name in the requirement. If replacement records use this name, only those rows count.",
            group=REQUIREMENT,
        ),
    ] = ""

    deadline: Annotated[
        int,
        Input(
            "Deadline of a running trial",
            "A trial that is judged after every replacement ends unverified if it has not passed by then.",
            group=PLAN,
            unit="replacements",
            at_least=1,
            at_most=100_000,
            slider=(10, 2000, 10),
        ),
    ] = 400
    true_fraction: Annotated[
        float,
        _share(
            "Assumed true share avoided",
            "Suppose that the algorithm is really this good. It sizes a new trial and gives its chance of passing. "
            "It plays no part in judging records.",
            group=PLAN,
            symbol="f",
            slider=(0.8, 1, 0.001),
        ),
    ] = 0.97
    years: Annotated[
        float,
        redeclared("years", group=PLAN, help="The period of the investment. No trial that outlasts it is advised."),
    ] = 10.0
    baseline: Annotated[
        tuple[FloorPoint, ...],
        Input(
            "Confidence floor",
            "Rows of `replacements` and `confidence`, joined by straight lines. A trial fails when its "
            "confidence drops below them.",
            group=PLAN,
        ),
    ] = ()
    shadow: Annotated[
        bool,
        Input(
            "The advice is only logged",
            "Shadow mode. The advice is not acted on, and the trial shows when it earns trust. A prediction log "
            "is always read this way.",
            group=SHADOW,
        ),
    ] = False

    fleet_size: Annotated[
        int,
        Input(
            "Fleet size",
            "How many of the component are running at once, over the whole fleet.",
            group=FLEET,
            at_least=1,
            slider=(1, 1000, 1),
        ),
    ] = 200
    usage: Annotated[
        float,
        Input(
            "Yearly use of each unit",
            "How much one unit runs in a calendar year.",
            group=FLEET,
            unit=TIME,
            above=0,
            slider=(50, 8750, 50),
        ),
    ] = 1000.0
    mtbf: Annotated[
        float,
        Input(
            "Mean time between failures",
            "Of the whole component; taken as the use between replacements. Listed failure modes override it.",
            group=FLEET,
            symbol="MTBF",
            unit=TIME,
            above=0,
            slider=(100, 20_000, 100),
            applies=lambda values: not values["modes"],
        ),
    ] = 2000.0

    modes: Annotated[
        tuple[Mode, ...],
        Input(
            "Failure modes",
            "Rows of `mtbf`, `lower` and `upper`, and optionally `name`. A mode with no algorithm has "
            "`predicted = false` and needs no band.",
            group=MODES,
        ),
    ] = ()
    unpredicted_mtbf: Annotated[
        float | Literal["none"],
        Input(
            "Time between failures of unlisted kinds",
            "The pooled mean time between failures of modes that have no algorithm and no row in the table.",
            group=MODES,
            unit=TIME,
            above=0,
            slider=(1000, 100_000, 1000),
            choices={"none": "There are none"},
        ),
    ] = "none"

    prior_avoided: Annotated[
        float,
        _prior(
            "Avoided failures credited beforehand",
            "The first parameter of a Beta prior. 1 and 1 is the paper's uniform prior, and 0.5 and 0.5 is "
            "Jeffreys'. To credit an earlier trial, add its avoided failures here.",
            slider=(0.5, 100, 0.5),
        ),
    ] = 1.0
    prior_missed: Annotated[
        float,
        _prior(
            "Misses counted beforehand",
            "The second parameter of the Beta prior. To credit an earlier trial, add its misses here.",
            slider=(0.5, 10, 0.5),
        ),
    ] = 1.0

    campaigns: Annotated[
        int,
        Input(
            "Simulated trials",
            "How many the simulation runs to check the plan's risks.",
            group=SIMULATION,
            at_least=100,
            at_most=1_000_000,
        ),
    ] = 10_000
    seed: Annotated[int, shared.seed(group=SIMULATION)] = 1

    alarm_threshold: Annotated[
        float,
        Input(
            "Alarm threshold",
            "For a prediction log: the first predicted remaining life at or under this raises the alarm.",
            group=LOG_GROUP,
            unit=TIME,
            at_least=0,
            slider=(0, 200, 1),
        ),
    ] = 40.0

    def check_combination(self) -> None:
        """Refuse over a year of use in a year, more misses than replacements, an empty band, or a faulty row."""
        if "time_unit" in self.model_fields_set:
            known_year(self, self.usage, self.title("usage"))
        if self.misses > self.replacements:
            raise InputError(
                f"{self.title('misses')} is {self.misses:,}, more than the {self.replacements:,} of "
                f"{self.title('replacements')}. Every miss is also a replacement, so count it in both."
            )
        if self.lower >= self.upper:
            raise InputError(
                f"No share can meet the requirement: {self.title('lower')} is {percent_as_given(self.lower)} and "
                f"{self.title('upper')} is {percent_as_given(self.upper)}. Put the first below the second."
            )
        check_modes(self.modes, self.title("modes"))
        check_floor(self.baseline, self.title("baseline"), MOST_REPLACEMENTS)

    @property
    def requirement(self) -> Requirement:
        """The band, the confidence asked for and the prior."""
        return Requirement(self.lower, self.upper, self.required_confidence, self.prior_avoided, self.prior_missed)

    @property
    def failure_rate(self) -> float:
        """The failure rate of the whole component."""
        if not self.modes:
            return 1 / self.mtbf
        unlisted = 0.0 if self.unpredicted_mtbf == "none" else 1 / self.unpredicted_mtbf
        return unlisted + sum(1 / mode.mtbf for mode in self.modes)

    @property
    def replacements_per_year(self) -> float:
        """The replacements in a year, over the whole fleet."""
        return self.fleet_size * self.usage * self.failure_rate
