import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import hitchcock as hk
from hitchcock._run import Run

PROBLEMS = [dict(supply=[k], demand=[k], cost=[[k]]) for k in range(8)]
PROBLEMS[2] = dict(supply=[3, 2], demand=[1, 4], cost=[[2, np.inf], [1, 1]])
PROBLEMS[5] = dict(supply=[1], demand=[2], cost=[[1]])


def check(results):
    for k in (0, 1, 3, 4, 6, 7):
        assert results[k].objective == k * k
        assert results[k].verify()
    assert isinstance(results[2], hk.InfeasibleError)
    assert results[2].certificate.verify()
    assert isinstance(results[5], hk.InputError)


def test_results_and_failures_keep_their_places(backend):
    check(hk.solve_many(hk.solve_transport, iter(PROBLEMS)))
    assert hk.solve_many(hk.solve_transport, []) == []


def test_a_process_pool_and_a_problem_that_cannot_be_sent():
    unsendable = PROBLEMS[1] | {"progress": lambda state: None}
    with ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn")) as pool:
        *results, last = hk.solve_many(hk.solve_transport, [*PROBLEMS, unsendable], executor=pool)
    check(results)
    assert "<lambda>" in str(last)


def test_a_dask_cluster_of_processes():
    from dask.distributed import Client, LocalCluster

    loopback = dict(
        host="127.0.0.1", dashboard_address=None, worker_dashboard_address="127.0.0.1:0"
    )
    loopback["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **loopback) as cluster,
        Client(cluster) as client,
    ):
        executor = client.get_executor()
        check(hk.solve_many(hk.solve_transport, PROBLEMS, executor=executor))
        assert os.getpid() not in hk.solve_many(os.getpid, [{}], executor=executor)


def test_the_cores_are_shared_out():
    def threads_of(**options):
        return Run(**options).threads

    assert hk.solve_many(threads_of, [{}] * 9, threads=4) == [1] * 9
    assert hk.solve_many(threads_of, [{}, {"threads": 3}], threads=4) == [2, 3]
    with ThreadPoolExecutor(2) as pool:
        assert hk.solve_many(threads_of, [{}], executor=pool) == [1]


@pytest.mark.parametrize("problems", [PROBLEMS[0], [([1], [1], [[1]])], 3])
def test_problems_must_be_dicts(problems):
    with pytest.raises(hk.InputError, match="dict"):
        hk.solve_many(hk.solve_transport, problems)
