"""Options are checked before any file is read: each by its kind, and then against the others."""

from collections.abc import Mapping

from emvrp.errors import InputError
from emvrp.formats.tables import fleet, stops
from emvrp.limits import MAX_DETOUR, MAX_VEHICLES
from emvrp.messages import Message, Option, Phrase, Word
from emvrp.model.validate import require_choice, require_number, require_whole
from emvrp.options import CHOICES, EXCLUSIVE, IGNORE, OPTIONS, Options, listed
from emvrp.options.kinds import NUMBERS, OptionKind
from emvrp.text.files import is_path

REPEATABLE = ("demand", "pickup", IGNORE)  # roles that may take several columns


def check(options: Options) -> None:
    given = options.given()
    for name, value in given.items():
        check_kind(name, value)
    for first, second in EXCLUSIVE:
        if first in given and second in given:
            raise InputError(
                "options-contradict",
                "{} and {} contradict each other: give one of them",
                Option(first),
                Option(second),
            )
    if options.use_all_vehicles and options.vehicles == "unlimited":
        raise InputError(
            "options-contradict", "{use_all_vehicles} needs a number of vehicles, not {vehicles:unlimited}"
        )
    if (options.empty_rate is None) != (options.full_rate is None):
        raise InputError("missing-option", "{empty_rate} and {full_rate} go together: give both")
    if options.osrm_cache is not None and options.osrm is None:
        raise InputError("missing-option", "{osrm_cache} needs {osrm}")
    if options.detour is not None:
        require_number(Option("detour"), options.detour, at_least=1, at_most=MAX_DETOUR)
    if options.backhauls and options.mode == "pickup":
        raise InputError(
            "options-contradict",
            "{backhauls} and {mode:pickup} contradict each other: backhauls follow deliveries",
        )
    if "fleet_columns" in given and options.fleet is None:
        raise InputError("missing-option", "{fleet_columns} needs {fleet}")
    roles = [*(stops.ROLES | (fleet.ROLES if "fleet" in given else {})), IGNORE]
    for role in options.columns or ():
        if role not in roles:
            raise InputError(
                "unknown-role", "{columns}: {!q} is not one of the roles {}", role, ", ".join(roles)
            )
    for name in ("columns", "fleet_columns"):
        for role, named in given.get(name, {}).items():
            each = listed(named) if role in REPEATABLE else [named]
            if not all(isinstance(text, str) for text in (role, *each)):
                raise InputError(
                    "wrong-type", "{} gives {!q} one heading, not {!r}", Option(name), role, named
                )


def check_kind(name: str, value: object) -> None:
    kind = OPTIONS[name].kind
    if kind is OptionKind.CHOICE:
        require_choice(Option(name), value, CHOICES[name])
    elif kind in NUMBERS:
        require_number(Option(name), value, positive=OPTIONS[name].positive)
    elif kind is OptionKind.WHOLE:
        require_whole(Option(name), value, at_least=1)
    elif kind is OptionKind.COUNT and value != "unlimited":
        require_whole(Phrase("{}, unless unlimited,", Option(name)), value, at_least=1, at_most=MAX_VEHICLES)
    elif kind is OptionKind.PAIRS and not isinstance(value, Mapping):
        key, _, setting = str(OPTIONS[name].metavar).partition("=")
        example = Option(name, (Word(key), Word(setting)))
        raise InputError("wrong-type", "{} must be a mapping, as {} makes, not {!r}", name, example, value)
    elif kind is OptionKind.PATH and not is_path(value):
        raise InputError(
            Message("wrong-type", "{} must be a path, not a {}", name, type(value).__name__).about(
                Option(name)
            )
        )


def refuse_table_options(options: Options) -> None:
    for name in options.given():
        if OPTIONS[name].tables_only or (name == "columns" and options.fleet is None):
            raise InputError(
                "option-not-applicable",
                "{} is for tables of stops, but this is a benchmark file",
                Option(name),
            )
