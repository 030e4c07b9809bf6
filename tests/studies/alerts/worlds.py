import numpy as np


def random_inputs(seed):
    rng = np.random.default_rng(seed)
    scale, is_weibull = 10 ** rng.uniform(1.5, 3.7), rng.random() < 0.7
    return {
        "life": "weibull" if is_weibull else "lognormal",
        "life_scale": scale,
        "life_shape": rng.uniform(0.7, 6) if is_weibull else rng.uniform(0.15, 1),
        "detection": rng.uniform(0.2, 1),
        "acted_share": rng.uniform(0.5, 1),
        "mean_warning": scale * 10 ** rng.uniform(-2, -0.3),
        "warning_variation": rng.choice([0, rng.uniform(0.1, 2)]),
        "response_time": scale * 10 ** rng.uniform(-3, -1),
        "false_alerts_per_year": 365 / scale * 10 ** rng.uniform(-1, 1.2),
        "needless_share": rng.uniform(0, 0.2),
        "check_cost": rng.uniform(0, 1000),
        "corrective_cost": rng.uniform(2e4, 2e5),
        "corrective_time": scale * rng.uniform(0, 0.01),
        "preventive_time": scale * rng.uniform(0, 0.002),
        "age_limit": ["best", "best", "never", scale * rng.uniform(0.3, 1.5)][rng.integers(4)],
        "seed": seed,
    }


EDGES = {
    "no detection": {"detection": 0},
    "no false alerts": {"false_alerts_per_year": 0},
    "no alerts at all": {"acted_share": 0},
    "no response time": {"response_time": 0},
    "no warning and no response time": {"response_time": 0, "mean_warning": 0},
    "a warning exactly as long as the response": {"mean_warning": 7, "warning_variation": 0},
    "warnings longer than the life": {"mean_warning": 5000, "response_time": 400},
    "a response longer than the life": {"response_time": 20_000},
    "a limit before the response": {"age_limit": 300, "response_time": 500, "mean_warning": 900},
    "every false alert needless": {"needless_share": 1, "false_alerts_per_year": 40},
    "lives all alike": {"life_shape": 60, "mean_warning": 200},
    "early failures": {"life_shape": 0.5},
}

_SEALS = {"name": "Seals", "share": 0.45, "sudden_share": 0.8, "sign_time": 7, "corrective_cost": 11000}
BEARINGS = {"name": "Bearings", "share": 0.30, "sudden_share": 0.05, "sign_time": 45, "corrective_cost": 32000}
REFINERY = {
    **{"fleet_size": 240, "observed_mtbf": 1640, "life_shape": 1.2, "today_interval": 30, "round_cost": 25},
    **{"group_size": 2, "group_standby": 1, "failure_modes": [BEARINGS, _SEALS], "downtime_cost": 30000},
    **{"corrective_cost": 20000, "preventive_cost": 8000, "corrective_time": 6, "preventive_time": 2},
    **{"development_cost": 40000, "installation_cost": 600, "unit_fee": 240},
    **{"detection": 0.9, "mean_warning": 30, "false_alerts_per_year": 0.5, "check_cost": 200, "needless_share": 0.02},
}
SEALS_OUTSIDE_THE_OFFER = REFINERY | {
    "failure_modes": [
        BEARINGS,
        _SEALS | {"sudden_share": 0.2, "sign_time": 30, "corrective_cost": 20000, "monitored": False},
    ]
}


def random_plant(seed):
    """Signs are short beside the life, as the model takes them to be."""
    rng, values = np.random.default_rng([seed, 1]), random_inputs(seed)
    scale, size = values["life_scale"], int(rng.integers(1, 5))
    sign = scale * 10 ** rng.uniform(-2.2, -1.5)
    own = {
        "sudden_share": lambda: rng.uniform(0, 0.7),
        "sign_time": lambda: sign * rng.uniform(0.4, 1.5),
        "round_coverage": lambda: rng.uniform(0.3, 1),
        "corrective_cost": lambda: rng.uniform(1e4, 3e5),
        "preventive_cost": lambda: rng.uniform(2e3, 2e4),
        "corrective_time": lambda: scale * rng.uniform(0, 0.1),
        "preventive_time": lambda: scale * rng.uniform(0, 0.02),
        "monitored": lambda: bool(rng.random() < 0.5),
    }
    shares = rng.dirichlet(np.ones(rng.integers(1, 5)))[:-1]
    return values | {
        "life_shape": max(values["life_shape"], 1.1) if values["life"] == "weibull" else values["life_shape"],
        "warning_variation": min(values["warning_variation"], 0.8),
        "response_time": sign * rng.uniform(0, 0.4),
        "sign_time": sign,
        "sudden_share": rng.uniform(0, 0.5),
        "failure_modes": [
            {"share": share} | {k: v() for k, v in own.items() if rng.random() < 0.6} for share in shares
        ],
        "group_size": size,
        "group_standby": int(rng.integers(size)),
        "standby_reliability": rng.uniform(0.8, 1),
        "today_age": ["never", scale * rng.uniform(0.5, 1.2)][rng.integers(2)],
        "today_interval": ["never", sign * rng.uniform(0.3, 2)][rng.integers(2)],
        "round_cost": 10 ** rng.uniform(0.5, 2.3),
        "round_interval": ["best", "best", sign * rng.uniform(0.3, 2)][rng.integers(3)],
        "round_coverage": rng.uniform(0.5, 1),
        "round_detection": rng.uniform(0.4, 1),
        "round_false_share": rng.uniform(0, 0.05),
    }


_ROUNDS = {"round_cost": 40, "sign_time": 21, "today_interval": 14}
PLANT_EDGES = {
    "the refinery": REFINERY,
    "rounds kept for a mode outside the offer": SEALS_OUTSIDE_THE_OFFER,
    "every failure sudden": _ROUNDS | {"sudden_share": 1},
    "no mode in the offer": _ROUNDS | {"failure_modes": [{"share": 1, "monitored": False}]},
    "rounds that find nothing": _ROUNDS | {"round_detection": 0},
    "rounds that find everything": _ROUNDS | {"round_detection": 1, "round_coverage": 1, "round_false_share": 0},
    "rounds that seldom find": _ROUNDS | {"round_detection": 0.01, "today_interval": 0.2, "round_cost": 1},
    "free rounds": _ROUNDS | {"round_cost": 0, "round_false_share": 0},
    "a sign of fixed length": _ROUNDS | {"warning_variation": 0},
    "a sign shorter than the response": _ROUNDS | {"sign_time": 3},
    "rounds rarer than the signs": _ROUNDS | {"today_interval": 120, "round_interval": 120},
    "a standby that never starts": {"group_size": 2, "group_standby": 1, "standby_reliability": 0},
    "long repairs in a large group": {"group_size": 12, "group_standby": 2, "corrective_time": 400, "cycles": 600_000},
    "breakdowns under an overhaul": {
        "life_shape": 3,
        "today_age": 730,
        "observed_mtbf": 3650,
        "mtbf_counts": "breakdowns",
    },
}
