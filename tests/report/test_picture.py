import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

from emvrp import InputError, Plan, Problem, Vehicle, verify, write
from emvrp.model import Source


@pytest.fixture
def axes():
    return Figure(figsize=(8, 7)).subplots()


def test_width_shows_load_and_arrows_show_direction(solved, axes):
    lines, arrows = solved.plot_routes(axes).collections[:2]
    widths = np.array(lines.get_linewidths())
    assert (widths - widths[0]) / np.ptp(widths) == pytest.approx(np.array([0, 1, 3, 6, 0, 4]) / 6)
    directions = {tuple(at): (u, v) for at, u, v in zip(arrows.XY, arrows.U, arrows.V, strict=True)}
    assert directions[0, 1.5] == (0, 1)


def test_a_day_shows_trips_depots_pickups_and_stops_left_out(day, axes):
    lines, *others = day.plot_routes(axes).collections
    assert [dashes is not None for _, dashes in lines.get_linestyles()] == [False] * 3 + [True] * 3 + [
        False
    ] * 2
    marked = {each.get_label(): len(each.get_offsets()) for each in others}
    assert [marked[kind] for kind in ("depot", "pickup", "left out")] == [2, 3, 1]
    assert "Café Zoë (02)" in [text.get_text() for text in axes.texts]


def test_a_matrix_alone_is_laid_out_by_its_distances(without_coordinates, axes):
    arcs = np.array(without_coordinates.plot_routes(axes).collections[0].get_segments())
    assert np.linalg.norm(arcs[:, 1] - arcs[:, 0], axis=1) == pytest.approx([3, 4, 3, 4, 5, 5])


def test_labels_do_not_overprint_at_any_size(axes):
    random = np.random.default_rng(0)
    points = random.uniform(0, 100, (5, 2)).repeat(6, axis=0) + random.normal(0, 2, (30, 2))
    source = Source(
        columns={"name": tuple(f"Shop number {n}" for n in range(30))}, contact={"name": ("name",)}
    )
    problem = Problem(coordinates=points, demands=[0] + [1] * 29, fleet=[Vehicle(capacity=29)], source=source)
    verify(problem, Plan([range(1, 30)])).plot_routes(axes)
    for side, fewest in ((9, 30), (4, 8)):
        axes.figure.set_size_inches(side, side)
        axes.figure.draw_without_rendering()
        boxes = [text.get_window_extent() for text in axes.texts if text.get_visible()]
        assert len(boxes) >= fewest
        assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))


def test_the_load_steps_down_at_a_drop_and_up_at_a_reload(day, axes):
    steps = day.plot_loads(axes).collections[0].get_segments()[0]
    assert steps[1:-1:2, 1].tolist() == [400, 300, 40, 250, 0, 120]
    assert steps[-1, 0] == pytest.approx(day.routes[0].distance)


def test_the_bound_rises_to_meet_the_plan(solved, axes):
    plan, bound = solved.plot_convergence(axes).lines
    assert plan.get_xydata().tolist() == [[0.1, 90], [0.4, 81], [1, 81]]
    assert bound.get_xydata().tolist() == [[0.2, 60], [0.5, 75], [1, 75]]


def test_a_result_without_a_plan_draws_and_a_verdict_has_no_convergence(solved, measured, axes):
    nothing = replace(solved, routes=(), energy=None, history=(), lower_bound=None, status="unknown")
    assert not nothing.plot_convergence(axes).lines
    assert nothing.plot_routes(axes) is nothing.plot_loads(axes) is axes
    with pytest.raises(InputError, match="solver"):
        measured.plot_convergence(axes)


def test_names_in_a_picture_stay_text(awkward, tmp_path, axes):
    write(awkward, tmp_path / "plan.svg")
    assert "_hidden $x^$ (=1+1)" in ElementTree.parse(tmp_path / "plan.svg").getroot().itertext()
    awkward.plot_routes(axes).figure.draw_without_rendering()  # as mathematics, the names would not parse


def test_clusters_have_a_colour_each(staged, axes):
    customers = staged.plot_clusters(axes).collections[1]
    assert customers.get_offsets().tolist() == [[0, 3], [4, 3], [4, 0], [-4, -3]]
    first, *others = customers.get_facecolors().tolist()
    assert [each == first for each in others] == [True, True, False]
    assert axes.get_title("left") == "2 clusters"


def test_the_strongest_trail_is_the_widest_and_lies_on_top(staged, axes):
    trails = staged.plot_pheromones(axes).collections[1]
    assert np.array(trails.get_segments()).tolist() == [[[0, 3], [4, 3]], [[0, 0], [0, 3]]]
    assert trails.get_array().tolist() == [0.25, 1]
    assert np.diff(trails.get_linewidths()) > 0


def test_iterations_show_the_ants_and_any_vns(staged, axes):
    ants, vns = staged.plot_iterations(axes).lines
    assert (ants.get_xydata().tolist(), vns.get_ydata().tolist()) == ([[1, 99], [2, 95]], [90, 81])
    alone = replace(staged.trace, iterations=(staged.trace.iterations[0]._replace(vns=None),))
    axes.clear()
    assert [line.get_label() for line in replace(staged, trace=alone).plot_iterations(axes).lines] == [
        "best ant"
    ]


@pytest.mark.parametrize("name", ["clusters", "pheromones", "iterations"])
def test_a_result_without_a_trace_says_so(solved, measured, axes, name):
    for result in (solved, measured):
        with pytest.raises(InputError, match="ants ran"):
            getattr(result, f"plot_{name}")(axes)


@pytest.mark.parametrize("name", ["clusters", "iterations"])
def test_an_empty_part_of_a_trace_says_so(staged, axes, name):
    empty = replace(staged, trace=replace(staged.trace, clusters={}, iterations=()))
    with pytest.raises(InputError, match=f"no {name}"):
        getattr(empty, f"plot_{name}")(axes)


@pytest.mark.filterwarnings("error")
def test_threads_write_pictures_at_once_whatever_the_user_s_settings_and_change_none(
    solved, tmp_path, monkeypatch, axes
):
    def forbidden(*arguments, **_):
        raise AssertionError(f"drawing changed global state or ran TeX: {arguments}")

    name = "東京 $x^$"
    problem = replace(solved.problem, name=name, ids=[0, name, 2, 3, 4])
    result = replace(solved, problem=problem, routes=verify(problem, Plan([[name, 2, 3], [4]])).routes)
    paths = [tmp_path / f"{number}.{suffix}" for number in range(2) for suffix in ("png", "svg")]
    write(solved, paths[0])  # Matplotlib's own modules touch the filters as they load
    theirs = {"text.usetex": True, "axes.formatter.use_mathtext": True}
    with matplotlib.rc_context(theirs), monkeypatch.context() as patch:
        patch.setattr(matplotlib.RcParams, "__setitem__", forbidden)
        patch.setattr(warnings, "catch_warnings", forbidden)
        patch.setattr("matplotlib.texmanager.TexManager.make_dvi", forbidden)
        with ThreadPoolExecutor(len(paths)) as threads:
            list(threads.map(lambda path: write(result, path), paths))
        result.plot_routes(axes)
    assert not any(text.get_usetex() or text.get_parse_math() for text in (*axes.texts, *axes.legend_.texts))
    assert paths[0].read_bytes() == paths[2].read_bytes()
    for path in paths[1::2]:
        texts = list(ElementTree.parse(path).getroot().itertext())
        assert [text for text in texts if "$" in text] == [name, name]
