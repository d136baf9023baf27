"""One route, leg by leg: what is on board, what it costs, and when it gets where."""

import math
from collections.abc import Sequence

import numpy as np

from emvrp.check.hills import on_hills
from emvrp.check.timetable import Timetable
from emvrp.check.tours import nodes_of, trips_of
from emvrp.model import FUELS, Leg, Problem, Route, Tour
from emvrp.model.fleet import co2e_factor


def measure(problem: Problem, tour: Tour) -> Route:
    vehicle, duty = problem.fleet[tour.vehicle], problem.duties[tour.vehicle]
    walk, network = nodes_of(problem, tour), problem.network_of(tour.vehicle)
    arcs, trips = (walk[:-1], walk[1:]), trips_of(problem, tour)
    on_leaving = np.hstack([_on_board(problem, trip) for trip in trips])
    on_board = on_leaving[:, : len(walk) - 1]  # an open route drives no further from its last stop
    energies, fuels = (
        (a + b * on_board[0]).tolist()
        for a, b in (problem.arc_cost(tour.vehicle, *arcs), problem.arc_use(tour.vehicle, *arcs))
    )
    start, wages = None, 0.0
    times: Sequence[tuple[float | None, ...]] = [(None, None, None)] * len(energies)
    if problem.timed:
        timetable = Timetable(problem, tour)
        start = timetable.best_start()
        times = clock = list(timetable.leaving_at(start))
        wages = duty.wage * (clock[-1][2] - start)
    burns = vehicle.empty_rate is not None
    legs = [
        Leg(
            stop=problem.ids[node],
            distance=length,
            ferry=ferry,
            load=weight,
            loads=dict(zip(problem.load_names, others, strict=True)),
            energy=energy,
            fuel=fuel if burns else None,
            arrival=arrival,
            waiting=waiting,
            departure=departure,
        )
        for node, length, ferry, (weight, *others), energy, fuel, (arrival, waiting, departure) in zip(
            walk[1:].tolist(),
            network.distance(*arcs).tolist(),
            network.ferry_distance(*arcs).tolist(),
            on_board.T.tolist(),
            energies,
            fuels,
            times,
            strict=True,
        )
    ]
    fuel, factor = math.fsum(fuels) if burns else None, co2e_factor(vehicle)
    stops = tuple(tuple(problem.ids[node] for node in trip) for trip in trips)
    route = Route(
        stops=tuple(stop for trip in stops for stop in trip),
        trips=stops,
        vehicle=vehicle.name,
        energy=problem.rates[tour.vehicle].fixed + wages + math.fsum(energies),
        distance=math.fsum(leg.distance for leg in legs),
        load=float(on_leaving[0].max()),
        fuel=fuel,
        fuel_unit=FUELS[vehicle.fuel].unit if burns else None,
        co2e=None if fuel is None or factor is None else fuel * factor,
        start=start,
        start_depot=problem.ids[duty.start],
        end_depot=None if duty.end is None else problem.ids[duty.end],
        legs=tuple(legs),
        peak_use=fuel,
    )
    return route if problem.heights is None else on_hills(problem, tour.vehicle, walk.tolist(), route)


def _on_board(problem: Problem, trip: list[int]) -> np.ndarray:
    """By kind of load, on leaving the depot and then each stop: the deliveries ahead and the pickups behind."""
    loads = np.zeros((len(problem.delivered), len(trip) + 1))
    loads[:, :-1] += problem.delivered[:, trip[::-1]].cumsum(axis=1)[:, ::-1]
    loads[:, 1:] += problem.collected[:, trip].cumsum(axis=1)
    return loads
