"""`hitchcock solve`: its answers, its report and its failures."""

import os
import re
import subprocess
import sys

import numpy as np
import pytest

import hitchcock as hk
from tests.files.samples import (
    DIMACS,
    GOOD_FILES,
    LABELLED,
    ORLIB,
    TABLES,
    joined,
)

ROOT = TABLES.parents[2]
COMMAND = [sys.executable, "-m", "hitchcock"]


def table_text(supply, demand, cost):
    rows = [["", *(f"D{j}" for j in range(len(demand))), "Supply"]]
    rows += [
        [f"S{i}", *row, amount] for i, (row, amount) in enumerate(zip(cost, supply, strict=True))
    ]
    return joined([*rows, ["Demand", *demand]])


@pytest.mark.parametrize("name", GOOD_FILES)
def test_every_sample_costs_1315(run, name):
    result = run(f"solve @{name} --json")
    assert (result.status, result.err) == (0, "")
    assert [result.json[key] for key in ("format", "status", "objective")] == [1, "optimal", 1315]
    assert sum(row["amount"] for row in result.json["shipments"]) == 400
    assert run(f"minimax @{name} --json").json["objective"] == 50


def test_the_report(run, backend):
    report = run("solve @labelled.csv").words
    assert report.index("3 sources, 4 destinations") < report.index(
        "Total supply 400, total demand 400"
    )
    for said in [
        "Least total cost: 1315",
        "Verified",
        "only optimal plan",
        "Minsk Vilnius 130 2 260",
    ]:
        assert said in report


def test_forbidden_routes_are_counted(run):
    report = run("solve @forbidden.csv").words
    assert "3 routes were read as forbidden" in report
    assert "Least total cost: 1835" in report


def test_unequal_totals(run, backend):
    report = run("solve @surplus.csv").words
    assert report.index("90 will be left over") < report.index("Least total cost: 997.5")
    assert re.search(r"Left over: 90 in all: .*at Tver", report)
    short = run("solve short.csv", short=table_text([3], [2, 4], [[1, 2]])).words
    assert "3 will be unmet" in short and "Unmet: 3 at D1" in short
    strict = run("solve @surplus.csv --strict")
    assert (strict.status, strict.out) == (2, "") and "a surplus of 90" in strict.err


def test_totals_equal_up_to_rounding_are_equal(run):
    result = run("solve t.csv --strict", t=table_text([0.1, 0.2], [0.3], [[1], [2]]))
    assert "Least total cost: 0.5 " in result.words and "eft over" not in result.words


def test_ties_are_reported(run):
    tied = table_text([1, 1], [1, 1], [[1, 2], [3, 4]])
    assert "not the only optimal plan" in run("solve t.csv", t=tied).words


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("extra", [0, 5, -5])
def test_shadow_prices_bound_what_one_more_unit_does(run, sense, extra):
    rng = np.random.default_rng(3)
    supply, demand, cost = [20, 30 + extra, 17], [11, 25, 13, 18], rng.integers(1, 50, (3, 4))
    flag = " --maximize" * (sense < 0)
    saved = run(f"solve t.csv --json{flag}", t=table_text(supply, demand, cost)).json
    prices = [[row["shadow_price"] for row in saved[side]] for side in ("sources", "destinations")]

    def change(more_supply, more_demand):
        margins = supply + more_supply, demand + more_demand
        moved = hk.solve_transport(*margins, cost, unbalanced=True, maximize=sense < 0)
        return moved.objective - saved["objective"]

    spare = np.eye(3, dtype=int)[np.argmin(np.abs(prices[0]))] * (extra == 0)
    # This problem is not degenerate, so each bound is met.
    assert [change(unit, np.zeros(4, int)) for unit in np.eye(3, dtype=int)] == prices[0]
    assert [change(spare, unit) for unit in np.eye(4, dtype=int)] == prices[1]


def test_prices_are_put_in_words(run):
    report = run("solve t.csv", t=table_text([3, 9], [5], [[1], [4]])).words
    assert "supply at S0 saves up to 3 supply at S1 saves nothing" in report
    assert "demand at D0 costs at least 4" in report


def test_an_empty_source_does_not_set_the_prices(run):
    report = run("solve t.csv", t=table_text([0, 5], [5], [[900], [4]])).words
    assert "demand at D0 costs at least 4" in report and "added at S1" in report


def test_a_long_thin_list_of_routes(run):
    pytest.importorskip("scipy")
    rows = ([f"s{k}", f"d{k}", k, 1, 1, 2] for k in range(2100))
    text = joined([["From", "To", "Cost", "Supply", "Demand", "Capacity"], *rows])
    assert run("solve t.csv --capacity 1 --json", t=text).json["objective"] == sum(range(2100))


def test_a_large_plan_is_summarised(run):
    rng = np.random.default_rng(0)
    text = table_text(
        rng.integers(1, 99, 70), rng.integers(1, 99, 70), rng.integers(1, 999, (70, 70))
    )
    short, full = run("solve t.csv", t=text).out, run("solve t.csv --all").out
    assert "The 15 largest of" in short and short.count("\n") < 50 < 250 < full.count("\n")


def test_options_of_the_problem(run, backend):
    square = table_text([4, 4], [4, 4], [[1, 5], [5, 1]])
    assert run("solve t.csv --capacity 3 --json", t=square).json["objective"] == 16
    assert run("solve t.csv --capacity c.csv --json", c="3,inf\n9,9\n").json["objective"] == 16
    assert "Greatest total profit: 40" in run("solve t.csv --maximize --method lurie").words
    assert run("solve @forbidden.csv --maximize").status == 0


def test_exact_numbers(run, backend):
    text = table_text(["1/3", "2/3"], [1], [[0.1], [0.2]])
    assert "Least total cost: 1/6 (about 0.1666666667)" in run("solve t.csv --exact", t=text).words
    assert run("solve t.csv --json").json["objective_exact"] == "1/6"
    large = table_text([10**12], [10**12], [[10**12 + 1]])
    assert run("solve t.csv --json", t=large).json["objective"] == 10**24 + 10**12


def test_bottleneck(run, backend):
    text = table_text([1, 1], [1, 1], [[1, 6], [6, 9]])
    report = run("solve t.csv --objective bottleneck", t=text).words
    assert "Least possible longest time: 6 Verified" in report
    # Below 4, only Tartu's 150 reach Riga and Pskov, which take 160.
    assert run("solve @surplus.csv --objective bottleneck --json").json["objective"] == 4


def test_usage(run, backend):
    costs = table_text([10, 10], [10], [[1.25], [6]])
    result = run("solve t.csv --usage u.csv --json", t=costs, u=",D0\nS1,2\nS0,1.25\n").json
    assert result["objective"] == pytest.approx(22)
    assert [row["left_over"] for row in result["sources"]] == pytest.approx([0, 6])
    report = run("solve t.csv --usage u.csv", u=",D0\nS1,1\nS0,-\n").words
    assert "1 route was read as forbidden" in report and "Least total cost: 60" in report
    assert "job may be split" in run("solve gap.csv", gap=ORLIB).words


def test_an_infeasible_table(run, backend):
    result = run("solve @infeasible.csv -o plan.csv")
    assert result.status == 1 and not os.path.exists("plan.csv")
    assert all(word in result.err for word in ("Minsk", "200", "Brest", "110"))
    assert "Shipments" not in result.out
    saved = run("solve @infeasible.csv --json").json
    assert [saved[key] for key in ("status", "objective", "shipments")] == ["infeasible", None, []]


def test_a_time_limit(run, backend):
    rng = np.random.default_rng(0)
    text = table_text([1] * 60, [1] * 60, rng.integers(1, 999, (60, 60)))
    result = run("solve t.csv --time-limit 0 --json", t=text)
    assert (result.status, result.json["status"]) == (3, "stopped")


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("solve @bad-typo.csv", "bad-typo.csv: row 3, column 4: the cost of Minsk/Pskov is '5O'"),
        ("solve @bad-conflicting-supply.csv", "supply of Tartu is both 120 (in row 2) and 125"),
        ("solve absent.csv", "absent.csv: cannot be read"),
        ("solve doubt.csv", 'give --decimal "." or --decimal ","'),
        ("solve margins.csv", "try hitchcock minimax"),
        ("solve @labelled.csv --method simplex", "lurie"),
        ("solve @labelled.csv --capacity lots", "neither a number nor a file"),
        ("solve @labelled.csv --capacity -4", "must not be negative"),
        ("solve @labelled.csv --capacity 60.5 --integer", "a capacity is 60.5"),
        ("solve @labelled.csv --time-limit -1", "--time-limit"),
        ("solve @labelled.csv --objective minimax --maximize", "--maximize cannot be used"),
        ("solve net.csv --capacity 3", "--capacity cannot be used"),
        ("minimax net.csv", "needs a table"),
        ("solve", "FILE"),
        ("solve @labelled.csv --colour", "--help"),
    ],
)
def test_bad_input_gets_a_line_or_two(run, line, said):
    doubt = LABELLED.replace(",", ";").replace(".", "").replace("120", "1.200")
    result = run(line, doubt=doubt, margins="Supply,1\nDemand,1\n", net=DIMACS)
    assert result.status == 2 and said in result.err and result.err.count("\n") <= 2


@pytest.mark.parametrize("command", ["", "solve", "minimax", "vertices", "count", "show"])
def test_help_has_examples(run, command):
    result = run(f"{command} --help")
    assert result.status == 0 and f"\n  hitchcock {command}" in result.out


def test_the_example_from_standard_input_with_numpy_alone_in_an_ascii_locale():
    hide = "import sys; sys.modules.update(dict.fromkeys(sys.argv.pop().split())); "
    start = "import runpy; runpy.run_module('hitchcock', run_name='__main__')"
    extras = "pandas scipy openpyxl matplotlib tqdm charset_normalizer"
    text = (ROOT / "examples" / "freight.csv").read_text().replace("Reims", "Реймс")
    done = subprocess.run(
        [sys.executable, "-c", hide + start, "solve", "-", extras],
        input=text.encode("cp1251"),
        capture_output=True,
        env={**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"},
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert "Реймс" in done.stdout.decode() and b"Least total cost: 30525" in done.stdout


def test_the_manual_shows_the_real_report(run, monkeypatch):
    monkeypatch.chdir(ROOT)
    report = run("solve examples/freight.csv").out
    manual = (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8")
    assert f"$ hitchcock solve examples/freight.csv\n{report}```" in manual


def test_a_closed_pipe_is_no_error_to_report():
    ones = ",".join("1" * 7)
    line = [*COMMAND, "vertices", "--supply", ones, "--demand", ones, "--limit", "3000"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stdout.readline()
        child.stdout.close()
        assert child.stderr.read() == b""


def test_the_bar_waits_for_a_long_solve(capsys):
    pytest.importorskip("tqdm")
    from hitchcock._cli.terminal import LateBar

    bar = LateBar()
    bar(hk.Progress("pivots", 5, 10, elapsed=0.1))
    assert capsys.readouterr().err == ""
    bar(hk.Progress("pivots", 7, 10, elapsed=2))
    bar.close()
    assert "pivots" in capsys.readouterr().err
