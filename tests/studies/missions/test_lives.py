from unittest.mock import ANY

import pytest

from engine.core.decision import VERDICT_KEYS

BASE = "time\n120\n190\n260\n340\n410\n500+"


def life(document):
    return document["inputs"]["life_shape"], document["inputs"]["life_scale"]


def test_a_file_gives_the_result_of_its_fit(phmlens, public_file):
    fitted = phmlens.json("run", "missions", "--data", public_file("transformer_lives.csv"))
    assert life(fitted) == pytest.approx((3.465972, 81.44324), rel=1e-6)
    typed = phmlens.json("run", "missions", life_shape=life(fitted)[0], life_scale=life(fitted)[1])
    assert fitted["summary"] == typed["summary"] | {"units": 1650} | dict.fromkeys(VERDICT_KEYS, ANY)


def test_lives_without_a_finite_fit_need_a_shape(phmlens, write):
    run = "run", "missions", "--data", write("time\n400+\n650+\n800+\n900")
    assert "life_shape" in phmlens.refusal(*run)
    document = phmlens.json(*run, life_shape=2)
    assert life(document) == pytest.approx((2, 1425.658), rel=1e-6)
    assert "Weak evidence" in " ".join(document["notes"])


def test_what_is_set_overrides_the_fit_and_says_so(phmlens, write):
    run = "run", "missions", "--data", write(BASE)
    assert life(phmlens.json(*run, life_scale=50)) == pytest.approx((2.137657, 50), rel=1e-6)
    assert "is not used" in phmlens.text(*run, life_scale=50, life_shape=3)


@pytest.mark.parametrize(
    ("content", "cause"),
    [("time\n500+\n800+", "no unit has failed"), ("time\n1\n1\n2\n5\n20" + "\n1000+" * 995, "no wear-out")],
    ids=["no failures", "early failures"],
)
def test_lives_that_cannot_feed_the_study(phmlens, write, content, cause):
    assert cause in phmlens.refusal("run", "missions", "--data", write(content))
