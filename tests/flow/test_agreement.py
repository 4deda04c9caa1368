"""Against HiGHS, published optima, exact arithmetic, and the other backend."""

from fractions import Fraction

import numpy as np
import pytest

import hitchcock as hk
from benches import families
from benches.flow import grid
from tests.campaign import large_flow
from tests.campaign.flow import agree, highs_outcome, make_problem, outcome


@pytest.mark.parametrize("first", range(0, 120, 40))
def test_every_engine_agrees_with_highs(first):
    for seed in range(first, first + 40):
        problem = make_problem(np.random.default_rng(seed))
        theirs = highs_outcome(problem)
        for backend, method in [("rust", "auto"), ("rust", "pilipchuk"), ("python", "auto")]:
            assert agree(outcome(problem, backend=backend, method=method), theirs), seed


def test_the_generator_reaches_every_outcome():
    found = [outcome(make_problem(np.random.default_rng(seed))) for seed in range(150)]
    assert min(found.count("infeasible"), found.count("unbounded")) >= 3
    assert sum(not isinstance(result, str) for result in found) >= 75


@pytest.mark.parametrize("shape", [(200, 1, 0), (120, 1, 4), (100, 2, 5), (60, 8, 0), (40, 4, 12)])
@pytest.mark.parametrize("method", ["auto", "pilipchuk"])
def test_larger_networks_agree_with_highs(shape, method):
    problem = families.network(np.random.default_rng(sum(shape)), *shape)
    assert agree(outcome(problem, method=method), highs_outcome(problem))


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("make", [large_flow.make_single, large_flow.make_coupled])
def test_corridors_and_estimated_prices_agree_with_highs(make, seed):
    problem = make(np.random.default_rng(seed))
    assert large_flow.agrees_with_highs(problem, outcome(problem, backend="rust"))


def test_a_corridor_in_fractions_and_in_large_integers():
    problem = families.network(np.random.default_rng(0), 1600, degree=3) | {"backend": "rust"}
    optimum = outcome(problem)
    assert outcome(problem, exact=True) == optimum
    assert outcome(problem | {"cost": problem["cost"] * (2**31 + 1)}) == optimum * (2**31 + 1)


def test_the_flow_does_not_depend_on_the_threads():
    problem = families.network(np.random.default_rng(0), 2048, 3, 2) | {"backend": "rust"}
    one, three = (hk.solve_flow(**problem, threads=threads) for threads in (1, 3))
    assert one.verify()
    assert (one.flow == three.flow).all()


@pytest.mark.parametrize("cost", [0, 1])
def test_a_grid_of_ties(cost, engine):
    rng = np.random.default_rng(0)
    problem = grid(rng, 6)
    problem["supply"] = np.array([rng.permutation(np.sign(problem["supply"])) for _ in range(3)])
    problem.update(cost=np.full(120, cost), capacity=np.full(120, 2))
    assert agree(outcome(problem, **engine), highs_outcome(problem))


def whole_problems(count):
    problems = (make_problem(np.random.default_rng(seed)) for seed in range(1000, 9000))
    whole = (p for p in problems if p["supply"].dtype.kind == "i")
    decimal = (p for p in whole if p.get("side_matrix", p["supply"]).dtype.kind == "i")
    return [next(decimal) for _ in range(count)]


def everything(problem, **options):
    states = []
    try:
        solution = hk.solve_flow(**problem, **options, progress=states.append)
    except (hk.InfeasibleError, hk.UnboundedError) as error:
        return str(error)
    assert solution.verify()
    members = solution.flow, solution.node_potentials, solution.arc_prices, solution.side_prices
    assert all(isinstance(item, Fraction) for member in members for item in member.flat)
    return [member.tolist() for member in members], [(s.done, s.objective, s.bound) for s in states]


def test_in_exact_arithmetic_the_backends_take_the_same_steps():
    for problem in [*whole_problems(70), families.network(np.random.default_rng(0), 14, 3, 3, 4)]:
        rust, python = (
            everything(problem, method="pilipchuk", exact=True, backend=backend)
            for backend in ("rust", "python")
        )
        assert rust == python


def test_exact_arithmetic_agrees_with_floats():
    for problem in whole_problems(50):
        assert agree(outcome(problem, exact=True), outcome(problem))


def test_in_integers_the_backends_return_the_same_flow():
    problem = families.network(np.random.default_rng(3), 30, degree=4)
    problem["cost"] %= 3
    rust, python = (
        hk.solve_flow(**problem, method="pilipchuk", backend=name) for name in ("rust", "python")
    )
    assert rust.flow.dtype == python.flow.dtype == np.int64
    assert (rust.flow == python.flow).all()
    assert (rust.node_potentials == python.node_potentials).all()


@pytest.mark.parametrize(
    ("name", "optimum", "options"),
    [
        ("netgen_1.min", 1359745, [{}, {"method": "pilipchuk"}, {"backend": "python"}]),
        ("grid1", 827319, [{}, {"method": "pilipchuk"}, {"backend": "python"}]),
        ("planar30", 44350624, [{}, {"method": "pilipchuk"}]),
        ("planar100", 231339581.854, [{}]),
    ],
)
def test_public_instances(public_data, name, optimum, options):
    problem = hk.io.read(public_data / name).arguments()
    for keywords in options:
        assert outcome(problem, **keywords) == pytest.approx(optimum, rel=1e-9)


def test_beales_cycling_example(engine):
    """Loops under side constraints make any linear programme."""
    weights = [[0.25, -8, -1, 9], [0.5, -12, -0.5, 3], [0, 0, 1, 0]]
    problem = {"tails": [0] * 4, "heads": [0] * 4, "supply": [0], "cost": [-0.75, 20, -0.5, 6]}
    problem.update(side_matrix=weights, side_upper=[0, 0, 1], time_limit=10)
    assert outcome(problem, **engine, exact=True) == Fraction(-5, 4)
    assert outcome(problem, **engine) == pytest.approx(-1.25)


def test_blands_rule_finds_the_same_optima(monkeypatch):
    monkeypatch.setattr("hitchcock._pure.flow.search.PATIENCE", -1)
    for problem in whole_problems(25):
        assert agree(outcome(problem, backend="python"), outcome(problem))


def test_dependent_constraints_that_disagree_only_by_rounding(engine):
    rng = np.random.default_rng(1775)
    rng.random()  # As the campaign's trial of this number does.
    assert outcome(make_problem(rng), **engine) == 0


def test_a_side_bound_that_is_only_rounding_is_met_by_empty_arcs(engine):
    rng = np.random.default_rng(31643)
    rng.random()  # As the campaign's trial of this number does.
    problem = make_problem(rng)
    assert 0 < problem["side_lower"][0] < 1e-16
    assert agree(outcome(problem, **engine), highs_outcome(problem))


def test_two_commodities_that_both_gain_by_a_closed_arc(engine):
    problem = {"tails": [0, 0], "heads": [0, 0], "supply": [[0], [0]], "capacity": [0, 1]}
    assert outcome({**problem, "cost": [[-3, -1], [-2, -4]]}, **engine) == -4
