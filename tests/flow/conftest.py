import pytest


@pytest.fixture(
    params=[("rust", "auto"), ("rust", "pilipchuk"), ("python", "pilipchuk")], ids="-".join
)
def engine(request):
    """The keywords for each of the three solvers. The Python backend's "auto" is the last."""
    return dict(zip(["backend", "method"], request.param, strict=True))


@pytest.fixture
def shared_bridge():
    """Two commodities want a bridge, arc 2, that carries 5. Their detours cost 2 and 5 more."""
    return {
        "tails": [0, 1, 2, 0, 1],
        "heads": [2, 2, 3, 3, 3],
        "supply": [[4, 0, 0, -4], [0, 3, 0, -3]],
        "cost": [[1, 1, 1, 4, 7], [1, 1, 1, 4, 7]],
        "capacity": [9, 9, 5, 9, 9],
    }
