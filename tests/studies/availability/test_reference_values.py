"""Figures computed elsewhere: by a separate prototype on 400,000 cracks, and by RePyability 0.15."""

import pytest

TURBOFAN = {
    "first_age": 30,
    "interval": 5,
    "lead_intervals": 2,
    "preventive_time": 5,
    "corrective_time": 20,
    "horizon": 1000,
}


@pytest.mark.parametrize(
    ("policy", "settings", "unavailability", "replacements", "failures", "cost"),
    [
        ("corrective", {}, 0.1859, 0, 2.894, 29_272),
        ("scheduled", {"schedule_age": 650}, 0.1134, 2.778, 0.315, 18_084),
        ("predictive", {}, 0.1431, 4.221, 0, 22_862),
        ("perfect", {}, 0.1036, 3.013, 0, 16_535),
        ("predictive", {"error_model": "normal"}, 0.1038, 3.017, 0, 16_553),
        ("predictive", {"detection_delay": 80}, 0.1323, 3.902, 0, 21_133),
        ("predictive", {"lead_intervals": 5}, 0.1510, 3.576, 0.449, 24_049),
        ("predictive", {"interval": 25}, 0.1340, 3.944, 0, 21_406),
        ("predictive", {"persistence": 0.5}, 0.1203, 3.538, 0.004, 19_214),
        ("predictive", {"persistence": 0.9, "lead_intervals": 4}, 0.1123, 3.045, 0.125, 17_906),
    ],
)
def test_crack_cases(phmlens, policy, settings, unavailability, replacements, failures, cost):
    summary = phmlens.json("run", "availability", **settings)["summary"]
    assert summary[f"{policy}.unavailability"] == pytest.approx(unavailability, abs=0.001)
    assert summary[f"{policy}.cost"] == pytest.approx(cost, rel=0.007)
    # 0.001 of unavailability is 0.0145 outages of 200 in a horizon of 2,900.
    assert summary[f"{policy}.replacements"] == pytest.approx(replacements, abs=0.0145)
    assert summary[f"{policy}.failures"] == pytest.approx(failures, abs=0.0145)


def test_long_run_rates(phmlens):
    summary = phmlens.json("run", "availability")["summary"]
    for policy, rate in {"corrective": 11.11, "scheduled": 7.87, "predictive": 8.58, "perfect": 6.49}.items():
        assert summary[f"{policy}.cost_rate"] == pytest.approx(rate, rel=0.007)
    assert summary["scheduled.age"] == pytest.approx(650, abs=10)


def test_work_at_the_horizon_itself_is_not_counted(phmlens):
    summary = phmlens.json("run", "availability", schedule_age=649)["summary"]
    assert summary["scheduled.cost"] == pytest.approx(18_573, rel=0.007)


def curve(document, policy, times):
    rows = {row["time"]: row for row in document["tables"]["unavailability"] if row["policy"] == policy}
    return [rows[time]["unavailability"] for time in times]


def test_unavailability_over_time(phmlens):
    found = curve(phmlens.json("run", "availability", "--tables"), "predictive", [400, 500, 750, 1000, 2000])
    assert found == pytest.approx([0.185, 0.121, 0.243, 0.095, 0.156], abs=0.001)


def test_weibull_life_with_exponential_repair(phmlens):
    settings = {"life": "weibull", "life_shape": 2.5, "life_scale": 1000, "horizon": 4000}
    document = phmlens.json(
        "run", "availability", "--tables", **settings, corrective_time=50, downtime_distribution="exponential"
    )
    found = [1 - down for down in curve(document, "corrective", [500, 1000, 2000, 4000])]
    assert found == pytest.approx([0.966504, 0.941178, 0.946944, 0.946655], abs=1e-6)


@pytest.mark.parametrize(
    ("policy", "threshold", "expected"),
    [
        ("replay", 4, (0.0233, 3.815, 0.216, 0.05)),
        ("replay", 3, (0.0346, 2.895, 1.018, 0.25)),
        ("corrective", 4, (0.0731, 0, 3.695, 1)),
    ],
)
def test_turbofan_replay(phmlens, public_file, policy, threshold, expected):
    log = public_file("turbofan_predictions.csv")
    summary = phmlens.json("run", "availability", "--data", log, **TURBOFAN, alarm_intervals=threshold)["summary"]
    found = [summary[f"{policy}.{key}"] for key in ("unavailability", "replacements", "failures", "failure_share")]
    assert found[0] == pytest.approx(expected[0], abs=0.0001)
    assert found[1:] == pytest.approx(expected[1:], abs=0.001)


def test_turbofan_metric_model(phmlens, public_file):
    command = ("run", "availability", "--data", public_file("turbofan_predictions.csv"))
    command += ("--set", "error_model=chebyshev")
    fitted = phmlens.json(*command, **TURBOFAN, alarm_intervals=4)
    assert fitted["inputs"]["persistence"] == pytest.approx(0.8, abs=0.05)
    assert fitted["summary"]["predictive.failure_share"] == pytest.approx(0.23, abs=0.005)
    assert any("disagrees" in note for note in fitted["notes"])
    independent = phmlens.json(*command, **TURBOFAN, alarm_intervals=4, persistence=0)
    assert independent["summary"]["predictive.failure_share"] == pytest.approx(0.005, abs=0.0005)
    assert independent["inputs"]["spread_over"] == fitted["inputs"]["spread_over"]


def test_sparse_public_log_is_not_replayed(phmlens, public_file):
    command = ("run", "availability", "--data", public_file("turbofan_eight_models.csv"))
    assert "8 models" in phmlens.refusal(*command)
    document = phmlens.json(*command, model="lstm_w60_huber", interval=10)
    assert document["summary"]["replay.cost"] is None
    assert any("too sparse for replay" in note for note in document["notes"])


def test_one_prediction_a_unit_is_not_replayed(phmlens, public_file):
    log = public_file("turbofan_one_row_per_unit.csv")
    assert "no history to replay" in phmlens.refusal("run", "availability", "--data", log)
