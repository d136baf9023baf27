"""A message is data, and is worded last."""

import json
import pickle

import pytest

from emvrp import InputError
from emvrp.messages import (
    FileName,
    Heading,
    Message,
    Option,
    Phrase,
    RouteNumber,
    RowNumber,
    Some,
    Stop,
    Word,
    as_flag,
    column_option,
)
from emvrp.model import Source

LATE = Message("late", "{!r} are late: add {speed}", Some([Stop("Hay; Sons"), Stop(7), Stop("c")], most=2))


@pytest.mark.parametrize(
    ("phrase", "flags", "arguments"),
    [
        (Phrase("{depot_hours}"), "--depot-hours", "`depot_hours`"),
        (Phrase("{mode:pickup}"), "--mode pickup", 'mode="pickup"'),
        (Phrase("{depot_at:LAT,LON}"), "--depot-at LAT,LON", "depot_at=(LAT,LON)"),
        (Phrase("{columns:job=}"), "--column job=", 'columns={"job": ""}'),
        (Phrase("{}", column_option("id")), "--column id=HEADING", 'columns={"id": HEADING}'),
        (Phrase("{}", column_option("demand", "KG")), "--column demand='KG'", 'columns={"demand": "KG"}'),
        (
            Phrase("{}", Option("limits", ("Pallets", Word("AMOUNT")))),
            "--limit 'Pallets=AMOUNT'",
            'limits={"Pallets": AMOUNT}',
        ),
        (
            Phrase("{}", Option("where", ("Day", "Mon"), ("Day", 'a "b"'))),
            "--where 'Day=Mon' --where 'Day=a \"b\"'",
            r'where={"Day": ["Mon", "a \"b\""]}',
        ),
    ],
)
def test_an_option_is_a_flag_or_an_argument(phrase, flags, arguments):
    assert (phrase.word(as_flag), str(phrase)) == (flags, arguments)


def test_options_may_have_labels_and_stops_their_names():
    worded = LATE.word(lambda option: option.name.title(), lambda stop: "Mill" if stop == 7 else "")
    assert worded == "'Hay; Sons', 7 (Mill) and 1 more are late: add Speed"


def test_an_entry_has_only_the_keys_that_apply():
    assert Message("empty-file", "it is empty").to_dict() == {"code": "empty-file", "text": "it is empty"}
    cell = Phrase("row {}", RowNumber(0)).about(Heading("kg"), RouteNumber(2))
    assert json.loads(json.dumps(LATE.at(cell).at(FileName("a.csv")).to_dict())) == {
        "code": "late",
        "text": "a.csv: row 0: 'Hay; Sons', 7 and 1 more are late: add --speed",
        "stops": ["Hay; Sons", 7, "c"],
        "route": 2,
        "option": "speed",
        "file": "a.csv",
        "row": 0,
        "column": "kg",
    }


def test_a_user_s_text_is_never_a_template():
    message = Message("unknown-choice", "{} or {!q}", "{speed} --speed {", Heading("{0}")).then(", {}", "}")
    assert str(message) == "{speed} --speed { or '{0}', }"
    assert str(InputError("{speed} {")) == "{speed} {"


def test_a_message_of_any_value_is_frozen_and_can_be_hashed_and_pickled():
    message = Message("wrong-type", "{!r}: {}", {"a": [1]}, LATE).at(FileName("a.csv"))
    assert {pickle.loads(pickle.dumps(message))} == {message} != {message.about(Stop(1))}
    with pytest.raises(AttributeError):
        message.code = "other"


def test_an_error_keeps_its_faults_through_places_and_pickling():
    error = InputError.listing([LATE, Message("blank-cell", "it is blank")]).at(FileName("a.csv"))
    error = pickle.loads(pickle.dumps(error))
    text = "a.csv: 2 faults:\n  'Hay; Sons', 7 and 1 more are late: add {}\n  it is blank"
    assert (error.args, str(error)) == ((text.format("--speed"),), text.format("`speed`"))
    assert [(each.code, each.file) for each in error.messages] == [("late", "a.csv"), ("blank-cell", "a.csv")]


def test_an_error_of_plain_text_has_one_message():
    error = InputError("plain text")
    assert (error.args, str(error)) == (("plain text",), "plain text")
    assert [each.to_dict() for each in error.messages] == [{"code": "other", "text": "plain text"}]


def test_a_source_has_one_message_for_each_notice():
    source = Source(notices=("by hand", LATE.word(as_flag)), messages=(LATE, Message.plain("dropped")))
    assert source.messages == (Message.plain("by hand"), LATE)
