"""What every solver owes a program that runs unattended."""

import _thread
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from scipy import sparse

import hitchcock as hk
from benches import families
from hitchcock._inputs import arithmetic
from hitchcock._run import Run

SUPPLY, DEMAND, COST = [30, 20], [10, 25, 15], [[2, 5, 9], [4, 1, 3]]

#: Each takes a function that makes its arrays, and the shared keywords.
CALLS = {
    "transport": (lambda a, **k: hk.solve_transport(a(SUPPLY), a(DEMAND), a(COST), **k), 170),
    "assignment": (lambda a, **k: hk.solve_assignment(a(COST), **k), 3),
    "bottleneck": (lambda a, **k: hk.solve_bottleneck(a(SUPPLY), a(DEMAND), a(COST), **k), 5),
    "generalized": (
        lambda a, **k: hk.solve_generalized(a(SUPPLY), a(DEMAND), a(COST), a([[1] * 3] * 2), **k),
        170,
    ),
    "flow": (
        lambda a, **k: hk.solve_flow(
            [0, 0, 1], [1, 2, 2], [4, 0, -4], a([1, 5, 1]), a([3, 9, 9]), **k
        ),
        11,
    ),
    "minimax": (lambda a, **k: hk.minimax_plan(a(SUPPLY), a(DEMAND), **k), 12.5),
    "polytope": (lambda a, **k: hk.Polytope(a(SUPPLY), a(DEMAND), **k).count_vertices(), 5),
}


def value_of(result):
    if isinstance(result, int):
        return result
    assert result.verify()
    return result.value if isinstance(result, hk.MinimaxPlan) else result.objective


def in_new_process(code):
    environment = {k: v for k, v in os.environ.items() if k != "HITCHCOCK_BACKEND"}
    done = subprocess.run(
        [sys.executable, "-c", code], env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize("dtype", ["u1", ">i4", "u8", "f2", "f4", "g", "O"])
def test_awkward_arrays_are_read_and_left_alone(backend, name, dtype):
    def awkward(values):
        array = np.repeat(np.array(values, dtype=dtype), 2, axis=-1)[..., ::2]
        array.flags.writeable = False
        return array

    call, expected = CALLS[name]
    assert value_of(call(awkward)) == pytest.approx(expected)


@pytest.mark.parametrize("name", CALLS)
def test_the_shared_keywords(backend, name):
    call, expected = CALLS[name]
    result = call(np.array, exact=True, threads=3, time_limit=1e9, progress=lambda state: None)
    assert value_of(pickle.loads(pickle.dumps(result))) == expected
    assert len(repr(result)) < 100
    for bad in [dict(method="best"), dict(backend="c"), dict(threads=0), dict(time_limit=-1)]:
        with pytest.raises(hk.InputError, match=next(iter(bad))):
            call(np.array, **bad)


def shared_work(seed):
    """Large enough to start threads of its own."""
    rng = np.random.default_rng(seed)
    return (
        hk.solve_transport(**families.random(rng, 750), threads=2, backend="rust").objective,
        [value_of(call(np.array)) for call, _ in CALLS.values()],
    )


def test_many_threads_at_once():
    expected = [shared_work(seed) for seed in range(2)] * 4
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(shared_work, [0, 1] * 4)) == expected


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_after_fork():
    expected = shared_work(0)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(shared_work, [0]).get(timeout=300) == expected


def endless(name):
    """A call that would run for minutes at least."""
    rng = np.random.default_rng(0)
    if name == "polytope":
        return hk.Polytope([1] * 16, [1] * 16).count_vertices, {}
    if name == "transport":
        return hk.solve_assignment, dict(
            cost=hk.Distances(*rng.random((2, 20_000, 2))), method="lurie"
        )
    if name == "generalized":
        return hk.solve_generalized, families.lossy(rng, 700, 1400) | {"method": "trius"}
    return hk.solve_flow, families.network(rng, 8192, 4, 3) | {"method": "pilipchuk"}


ENDLESS = ["transport", "generalized", "flow", "polytope"]


@pytest.mark.parametrize("name", ENDLESS)
def test_ctrl_c(backend, audible_ctrl_c, name):
    solver, problem = endless(name)
    # The timer's thread gets to run only if the solver has let go of the GIL.
    timer = threading.Timer(0.3, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        try:
            solver(**problem, time_limit=60)
        finally:
            timer.cancel()


def test_ctrl_c_ends_a_batch(backend, audible_ctrl_c):
    solver, problem = endless("transport")
    timer = threading.Timer(
        0.3, signal.pthread_kill, [threading.main_thread().ident, signal.SIGINT]
    )
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        try:
            hk.solve_many(solver, [problem | {"time_limit": 30}] * 5)
        finally:
            timer.cancel()


@pytest.mark.parametrize("name", ENDLESS)
def test_time_limit(backend, name):
    solver, problem = endless(name)
    with pytest.raises(hk.TimeLimitError, match=r"time limit of 0\.01 s") as caught:
        solver(**problem, time_limit=0.01)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def long_conversions():
    """Each reads some 90,000 floats as fractions before its kernel could look at the clock."""
    rng = np.random.default_rng(0)
    ones, cost, masses = np.ones(300, int), rng.random((300, 300)), rng.random(45_000)
    ring = np.arange(30_000)
    return {
        "transport": partial(hk.solve_transport, ones, ones, cost),
        "points": partial(hk.solve_assignment, hk.Distances(cost[0], cost[1], "euclidean")),
        "bottleneck": partial(hk.solve_bottleneck, ones, ones, cost),
        "generalized": partial(hk.solve_generalized, ones, ones, cost, cost, method="trius"),
        "flow": partial(hk.solve_flow, ring, np.roll(ring, 1), 0 * ring, masses[ring]),
        "value": partial(hk.minimax_value, masses, masses),
        "plan": partial(hk.minimax_plan, masses, masses),
        "polytope": partial(hk.Polytope, ones, ones, cost),
    }


@pytest.mark.parametrize("name", long_conversions())
def test_the_time_limit_holds_while_numbers_are_made_exact(backend, monkeypatch, name):
    """The clock counts the numbers converted, and allows 5,000."""
    converted, fraction = [], arithmetic.fraction
    monkeypatch.setattr(arithmetic, "fraction", lambda x: converted.append(x) or fraction(x))
    monkeypatch.setattr(Run, "elapsed", property(lambda run: len(converted)))
    with pytest.raises(hk.TimeLimitError):
        long_conversions()[name](exact=True, time_limit=5000)
    assert 5000 <= len(converted) < 10_000


@pytest.mark.parametrize("maximize", [False, True])
def test_a_stopped_transport_plan_is_feasible_and_its_bound_holds(maximize):
    problem = families.embeddings(np.random.default_rng(0), 400)
    problem.update(maximize=maximize, backend="rust")
    states = []
    optimum = hk.solve_transport(**problem, progress=states.append).objective
    reports = iter(range(len(states), 0, -1))

    def outlast_the_limit(state):
        if next(reports) == 1:
            threading.Event().wait(2 - min(state.elapsed, 2))

    stopped = hk.solve_transport(**problem, progress=outlast_the_limit, time_limit=1.9)
    report = stopped.verify()
    assert (stopped.status, report.feasible, report.dual_feasible) == ("stopped", True, True)
    low, high = (
        (stopped.objective, stopped.bound) if maximize else (stopped.bound, stopped.objective)
    )
    assert low - 1e-9 <= optimum <= high + 1e-9


def test_an_error_in_the_progress_function_ends_the_solve(backend):
    with pytest.raises(ZeroDivisionError):
        hk.solve_assignment([[1, 2], [1, 5]], progress=lambda state: 1 / 0)


def test_the_progress_bar_goes_to_standard_error(backend, capsys):
    hk.solve_assignment([[1, 2], [1, 5]], progress=True)
    out, err = capsys.readouterr()
    assert not out
    assert "pivots" in err or "columns served" in err


def test_more_than_two_to_the_31_cells():
    n = 50_000
    rows = np.arange(n).repeat(2)
    cost = sparse.csr_array((np.tile([3, 2], n), (rows, rows ^ np.tile([0, 1], n))), shape=(n, n))
    ones, rust = np.ones(n, int), {"backend": "rust"}
    assert value_of(hk.solve_assignment(cost, **rust)) == 2 * n
    assert value_of(hk.solve_bottleneck(ones, ones, cost, **rust)) == 2
    assert value_of(hk.solve_generalized(ones, ones, cost, 1, **rust)) == 2 * n
    assert hk.minimax_plan(ones, ones, **rust)[n - 1, n - 1] == 1 / n


def test_importing_loads_no_solver_and_no_extra():
    loaded = in_new_process("import sys, hitchcock; print(*sys.modules)").split()
    assert not {"scipy", "pandas", "matplotlib", "tqdm", "hitchcock._transport"} & set(loaded)
    assert all(getattr(hk, name) for name in hk.__all__)
    assert set(hk.__all__) <= set(dir(hk))


def test_without_the_extension_there_is_one_warning_and_no_rust():
    printed = in_new_process("""
import sys, warnings
sys.modules["hitchcock._native"] = None
import hitchcock as hk
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    print(hk.solve_assignment([[7]]).objective, hk.minimax_value([2], [1, 1]), len(caught))
try:
    hk.solve_assignment([[7]], backend="rust")
except hk.HitchcockError as error:
    print(error)
""")
    assert printed.startswith("7 1.0 1\n")
    assert "extension cannot be imported" in printed


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on address space")
def test_a_working_set_beyond_memory_is_an_error_and_no_abort():
    printed = in_new_process("""
import resource, numpy as np, hitchcock as hk
ones, cost = np.ones(3000), np.random.default_rng(0).random((3000, 3000))
pages = int(open("/proc/self/statm").read().split()[0])
resource.setrlimit(resource.RLIMIT_AS, (pages * resource.getpagesize() + 2**27, -1))
try:
    hk.solve_transport(ones, ones, cost, capacity=1.2 / 3000, backend="rust")
except MemoryError as error:
    print(error)
""")
    assert "could not allocate" in printed
