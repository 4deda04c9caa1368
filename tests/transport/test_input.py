"""What `solve_transport` accepts, what it refuses, and what it gives back."""

import copy
import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import hitchcock as hk

GOOD = dict(supply=[3, 2], demand=[1, 4], cost=[[2, 5], [4, 1]])
nan, inf = np.nan, np.inf


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (dict(cost=[[2, nan], [4, 1]]), r"cost\[0, 1\] is NaN"),
        (dict(cost=[[2, nan], [4, 1]], exact=True), r"cost\[0, 1\] is NaN"),
        (dict(cost=[[2, nan], [4, 1]], capacity=[[5, 0], [5, 5]]), r"cost\[0, 1\] is NaN"),
        (dict(cost=[[2, nan], [4, 1]], supply=[0, 5]), r"cost\[0, 1\] is NaN"),
        (dict(cost=sparse.csr_array([[2, 1], [nan, 1]])), r"cost\[1, 0\] is NaN"),
        (dict(cost=np.ma.masked_equal([[2, 5], [4, 1]], 4)), r"cost\[1, 0\] is NaN"),
        (dict(cost=[[2, -inf], [4, 1]]), r"cost\[0, 1\] is -inf"),
        (dict(cost=[[2, inf], [4, 1]], maximize=True), r"-inf forbids"),
        (dict(cost=[[2, "5O"], [4, 1]]), r"cost\[0, 1\] is '5O'"),
        (dict(cost=[[2, None], [4, 1]]), r"cost\[0, 1\] is None"),
        (dict(cost=np.ones((2, 2), complex)), "not a real number"),
        (dict(cost=[[2, 5], [4]]), "different lengths"),
        (dict(cost=[2, 5]), "must be a matrix"),
        (dict(cost=np.ones((2, 3))), r"shape \(2, 3\).*\(2, 2\)"),
        (dict(cost=np.full((2, 2), 1e308)), "overflow"),
        (dict(supply=[6, -1]), r"supply\[1\] is -1"),
        (dict(supply=[3, inf]), r"supply\[1\] is inf"),
        (dict(supply=[1e308, 1e308], demand=[1e308, 1e308]), "overflow"),
        (dict(supply=[3, 2.000001]), "surplus of"),
        (dict(supply=5), "must be a list"),
        (dict(capacity=-1), "capacity is -1"),
        (dict(capacity=[1, 2]), "capacity must be"),
        (dict(lower=[[0, inf], [0, 0]]), r"lower\[0, 1\] is inf"),
        (dict(method="simplex"), '"auto" or "lurie"'),
        (dict(backend="c"), '"rust" or "python"'),
        (dict(threads=0), "threads is 0"),
        (dict(time_limit=-1), "time_limit is -1"),
        (dict(progress="yes"), "progress is"),
        (dict(start=[[1, 2], [0, 2]]), "earlier solution"),
    ],
)
def test_bad_input_is_named(backend, change, words):
    with pytest.raises(hk.InputError, match=words):
        hk.solve_transport(**GOOD | change)


@pytest.mark.parametrize("shape", [(300, 301), (20, 700)])
@pytest.mark.parametrize("bad", [nan, -inf])
def test_a_bad_cost_is_found_anywhere_in_a_large_matrix(shape, bad):
    rng = np.random.default_rng(0)
    x, y = rng.random(shape[0]), rng.random(shape[1])
    for row, column in [(0, 0), (shape[0] - 1, shape[1] - 1), *rng.integers(0, shape, (6, 2))]:
        cost = abs(x[:, None] - y)
        cost[row, column] = bad
        with pytest.raises(hk.InputError, match=rf"cost\[{row}, {column}\]"):
            hk.solve_assignment(cost, backend="rust")


@pytest.mark.parametrize("dtype", ["i1", "u8", "f2", "f4", ">f8", "g", "O"])
def test_any_dtype_and_layout(backend, dtype):
    wide = np.array([[2, 0, 4], [5, 0, 1]]).astype(dtype)
    wide.flags.writeable = False
    margins = (np.array(GOOD[name][::-1]).astype(dtype)[::-1] for name in ("supply", "demand"))
    assert hk.solve_transport(*margins, wide[:, ::2].T).objective == 14


def test_float32_histograms_count_as_balanced(backend):
    rng = np.random.default_rng(0)
    supply, demand = (h / h.sum() for h in rng.random((2, 40), dtype=np.float32))
    assert hk.solve_transport(supply, demand, rng.random((40, 40))).verify()


@pytest.mark.parametrize("dtype", [np.float64, np.int64])
@pytest.mark.parametrize("maximize", [False, True])
def test_the_cost_matrix_is_neither_copied_nor_frozen(dtype, maximize):
    cost = np.random.default_rng(0).integers(0, 1000, (600, 600)).astype(dtype)
    tracemalloc.start()
    hk.solve_assignment(cost, maximize=maximize, backend="rust")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < cost.nbytes / 10
    assert cost.flags.writeable


def test_labels_are_matched_by_name_and_come_back(backend):
    cost = pd.DataFrame(GOOD["cost"], index=["Ash", "Elm"], columns=["north", "south"])
    supply, demand = pd.Series({"Elm": 2, "Ash": 3}), pd.Series({"south": 4, "north": 1})
    capacity = pd.DataFrame([[9, 9], [9, 0]], index=["Elm", "Ash"], columns=["south", "north"])
    solution = hk.solve_transport(supply, demand, cost, capacity=capacity)
    assert solution.plan.to_frame().to_dict("index") == {
        "Ash": {"north": 0, "south": 3},
        "Elm": {"north": 1, "south": 1},
    }
    assert solution.row_potentials.index.tolist() == ["Ash", "Elm"]
    assert hk.solve_transport(dict(supply), dict(demand), cost).objective == 14
    with pytest.raises(hk.InputError, match="supply lacks source Ash"):
        hk.solve_transport(supply.rename({"Ash": "Oak"}), demand, cost)
    with pytest.raises(hk.InputError, match="names source Elm more than once"):
        hk.solve_transport(supply.rename({"Ash": "Elm"}), demand, cost)
    with pytest.raises(hk.InfeasibleError, match="source Ash holds 3"):
        hk.solve_transport(supply, demand, cost.replace(5, inf))


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_results_are_immutable_and_travel(backend, clone):
    solution = clone(hk.solve_transport(**GOOD))
    assert solution.verify()
    assert repr(solution) == "TransportSolution(optimal, objective=14)"
    assert np.asarray(solution.plan).tolist() == solution.plan.to_scipy().toarray().tolist()
    with pytest.raises(AttributeError):
        solution.objective = 0
    for array in (solution.plan.amounts, solution.row_potentials, solution.unused_supply):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1
