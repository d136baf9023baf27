import pytest
from hypothesis import given
from hypothesis import strategies as st

from emvrp.text import looks
from emvrp.text.glossary import GLOSSARY
from emvrp.text.headings import means, mentions


@pytest.mark.parametrize(
    "heading",
    ["Max distance", "distance_limit", "maxDistance", "MAXDIST", "Max. Dist.", "Max (km)", "Distância máxima",
     "Höchststrecke", "Maximale Fahrstrecke", "Max afstand per dag"],
)  # fmt: skip
def test_order_case_compounds_and_abbreviations_do_not_matter(heading):
    assert means(heading, "max distance", beside="day drive")


@pytest.mark.parametrize(
    "heading", ["Distance", "Max", "km", "Max km/h", "Max distance to depot", "Max towing distance"]
)
def test_every_word_must_be_accounted_for(heading):
    assert not means(heading, "max distance", beside="day drive")


def test_an_open_wording_forgives_only_words_that_the_glossary_lacks():
    assert means("Wunschzeit von", "time from ...")
    assert not means("Lunch time from", "time from ...")
    assert mentions("Lunch time from", "time from")


@pytest.mark.parametrize(
    ("heading", "ends"), [("Time to", True), ("To time", True), ("Time to serve", False)]
)
def test_a_preposition_is_an_end_only_at_an_end(heading, ends):
    assert means(heading, "time to ...") == ends


@given(st.lists(st.sampled_from(["capacity", "vehicle", "max", "load"]), unique=True, min_size=1), st.data())
def test_any_language_may_stand_for_each_word(senses, data):
    words = [
        data.draw(st.sampled_from([w for w in GLOSSARY[sense].split() if len(w) > 3])) for sense in senses
    ]
    assert mentions(" ".join(words), " ".join(senses))


@pytest.mark.parametrize(
    ("text", "plain"),
    [("2.0", "2"), ("120,0", "120"), ("0.00", "0"), ("14.00", "14.00"), ("1.000", "1.000"), ("07.0", "07.0")],
)
def test_a_whole_number_loses_its_decimals(text, plain):
    assert looks.plain(text) == plain
