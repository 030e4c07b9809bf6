from engine.present.studies.plant.words import practice
from engine.studies import get_study


def test_a_row_rounds_only_the_settings_that_were_searched_for():
    def worded(interval, age):
        row = {"units_monitored": 0, "alternative": "rounds", "alternative_interval": interval, "alternative_age": age}
        return practice(get_study("plant").inputs(), row)

    assert worded(36.812345678, 2413.12345678) == "Rounds every 37 days and overhaul at 2,410 days"
    assert worded(365.0, 1826.0) == "Rounds every 365 days and overhaul at 1,826 days"
