"""Write docs/performance.md and its chart from the saved results: `python -m benches.report`."""

import json
import re
from pathlib import Path

from .harness import Record, is_met

HERE = Path(__file__).parent
DOCS = HERE.parent / "docs"
_GENERATED = re.compile(r"(<!-- results: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def results(suite: str) -> dict[str, Record]:
    return json.loads((HERE / "results" / f"{suite}.json").read_text("utf-8"))


def figure(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.10g}"


def duration(seconds: float) -> str:
    return f"{figure(seconds)} s" if seconds >= 1 else f"{figure(seconds * 1e3)} ms"


def goal(record: Record, text: str | None) -> str:
    return "" if text is None else text if is_met(record) else f"{text}, **missed**"


def race_cells(record: Record) -> list[str]:
    target = record["target"]
    return [
        record["peer"],
        duration(record["peer_seconds"]),
        duration(record["seconds_2"]),
        f"{figure(record['ratio_1'])}×",
        f"{figure(record['ratio_2'])}×",
        goal(record, target and f"{figure(target)}×"),
        str(record["seeds"]),
    ]


def figure_cells(record: Record) -> list[str]:
    limit = record["at_most"]
    value = f"{figure(record['value'])} {record['unit']}"
    return [value, goal(record, limit and f"at most {figure(limit)}")]


def table(heads: list[str], rows: list[list[str]]) -> str:
    lines = [heads, ["---"] * len(heads), *rows] if rows else []
    return "".join(f"| {' | '.join(cells)} |\n" for cells in lines)


def tables(suite: str) -> str:
    records = results(suite).items()
    races = table(
        ["Problem", "Peer", "Its time", "Ours", "1 thread", "2 threads", "Target", "Seeds"],
        [[name, *race_cells(record)] for name, record in records if "peer" in record],
    )
    figures = table(
        ["Measure", "Value", "Target"],
        [[name, *figure_cells(record)] for name, record in records if "value" in record],
    )
    return "\n".join(filter(None, [races, figures]))


def draw_chart() -> None:
    import matplotlib as mpl
    from matplotlib.figure import Figure

    races = {
        k: r for k, r in results("transport").items() if r.get("peer") in ("POT", "lap", "SciPy")
    }
    chart = Figure(figsize=(7.5, 0.3 * len(races) + 1.1), layout="constrained")
    axes, places = chart.subplots(), range(len(races))
    for threads, colour, height in [(2, "#1f5f9f", 0.75), (1, "#9dc3e6", 0.35)]:
        ratios = [record[f"ratio_{threads}"] for record in races.values()]
        label = f"{threads} thread{'s' * (threads - 1)}"
        axes.barh(places, ratios, height, color=colour, label=label)
    axes.scatter(
        [r["target"] for r in races.values()],
        places,
        c="#d95f02",
        marker="|",
        s=170,
        label="target",
    )
    axes.set(xscale="log", xlim=(0.5, None), xlabel="times as fast as the best peer")
    axes.xaxis.set_major_formatter("{x:g}×")
    axes.set_yticks(places, races)
    axes.invert_yaxis()
    axes.spines[["top", "right"]].set_visible(False)
    chart.legend(loc="outside upper center", ncols=3, frameon=False)
    with mpl.rc_context({"svg.hashsalt": "hitchcock", "svg.fonttype": "none"}):
        chart.savefig(DOCS / "images" / "performance.svg", metadata={"Date": None})


def page_with_results(page: str) -> str:
    return _GENERATED.sub(lambda found: f"{found[1]}\n{tables(found[2])}\n{found[3]}", page)


if __name__ == "__main__":
    path = DOCS / "performance.md"
    path.write_text(page_with_results(path.read_text("utf-8")), "utf-8")
    draw_chart()
