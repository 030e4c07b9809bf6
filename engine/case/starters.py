"""Example cases to start from. All of their figures are invented."""

from dataclasses import dataclass

from .case import SHARED, Case, Tables


@dataclass(frozen=True)
class Starter:
    """An example case: its label, a story of one sentence, and the tables in which it differs from the pumps."""

    label: str
    story: str
    tables: Tables

    def case(self) -> Case:
        """A case in which every value is marked as an example."""
        return Case(self.label, examples=self.tables).holding(SHARED, {"time_unit": "days"})


REFINERY = Starter(
    "Refinery pumps",
    "An invented plant: 240 pumps in pairs, under monthly vibration rounds, where most failures give no sign.",
    {
        SHARED: {
            "fleet_size": 240,
            "observed_mtbf": 1640.0,
            "life_shape": 1.2,
            "today_interval": 30.0,
            "round_cost": 25.0,
            "group_size": 2,
            "group_standby": 1,
            "corrective_cost": 20_000.0,
            "preventive_cost": 8000.0,
            "corrective_time": 6.0,
            "preventive_time": 2.0,
            "downtime_cost": 30_000.0,
            "failure_modes": (
                {"name": "Bearings", "share": 0.3, "sudden_share": 0.05, "sign_time": 45.0, "corrective_cost": 32e3},
                {"name": "Seals", "share": 0.45, "sudden_share": 0.8, "sign_time": 7.0, "corrective_cost": 11e3},
            ),
            "development_cost": 40_000.0,
            "installation_cost": 600.0,
            "unit_fee": 240.0,
        },
        "alerts": {
            "detection": 0.9,
            "mean_warning": 30.0,
            "false_alerts_per_year": 0.5,
            "check_cost": 200.0,
            "needless_share": 0.02,
        },
    },
)
PROCESS_PUMPS = Starter(
    "Process pumps", "Sixty pumps that wear out slowly, where a breakdown stops production for days.", {}
)
STARTERS = (
    REFINERY,
    PROCESS_PUMPS,
    Starter(
        "Wind-turbine gearbox",
        "Forty gearboxes that last about twelve years, where a failure waits weeks for a crane.",
        {
            SHARED: {
                "currency": "€",
                "fleet_size": 40,
                "life_scale": 4400.0,
                "life_shape": 2.2,
                "corrective_cost": 420_000.0,
                "preventive_cost": 190_000.0,
                "inspection_cost": 1500.0,
                "corrective_time": 45.0,
                "preventive_time": 6.0,
                "downtime_cost": 1800.0,
                "development_cost": 60_000.0,
                "installation_cost": 9000.0,
                "unit_fee": 1500.0,
            },
            "alerts": {
                "detection": 0.8,
                "mean_warning": 120.0,
                "response_time": 40.0,
                "false_alerts_per_year": 0.5,
                "check_cost": 2500.0,
                "needless_share": 0.01,
            },
            "fleet": {"spares": 3, "supply_time": 180.0, "holding_cost": 15_000.0},
        },
    ),
    Starter(
        "Data-centre disks",
        "Two thousand disks that fail almost at random, and are cheap to replace either way.",
        {
            SHARED: {
                "fleet_size": 2000,
                "life_scale": 12_000.0,
                "life_shape": 1.2,
                "corrective_cost": 700.0,
                "preventive_cost": 350.0,
                "inspection_cost": 0.1,
                "corrective_time": 1.0,
                "preventive_time": 0.1,
                "downtime_cost": 40.0,
                "development_cost": 30_000.0,
                "unit_fee": 2.0,
            },
            "alerts": {
                "detection": 0.6,
                "mean_warning": 10.0,
                "response_time": 2.0,
                "false_alerts_per_year": 0.05,
                "check_cost": 15.0,
                "needless_share": 0.3,
            },
            "fleet": {"spares": 6, "supply_time": 14.0, "holding_cost": 40.0},
        },
    ),
)
