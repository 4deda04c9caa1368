"""Race the peers: `python -m benches [SUITE ...] [--only TEXT] [--seeds N] [--save]`."""

import argparse
import importlib
import json
from pathlib import Path

from .harness import Record, is_met

HERE = Path(__file__).parent
SUITES = sorted(path.stem for path in HERE.glob("*.py") if "\nROWS" in path.read_text("utf-8"))


def describe(record: Record) -> str:
    if "value" in record:
        limit = record["at_most"]
        text = f"{record['value']:.4g} {record['unit']}"
        text += "" if limit is None else f", at most {limit:g}"
    else:
        target = record["target"]
        text = (
            f"{record['ratio_2']:.4g}× {record['peer']} ({record['ratio_1']:.4g}× on one thread): "
            f"{record['seconds_2']:.3g} s against {record['peer_seconds']:.3g} s"
        )
        text += "" if target is None else f", target {target:g}×"
    return text if is_met(record) else f"{text}  SHORT"


def save(suite: str, order: list[str], name: str, record: Record) -> None:
    path = HERE / "results" / f"{suite}.json"
    saved = json.loads(path.read_text("utf-8")) if path.exists() else {}
    saved[name] = {k: float(f"{v:.4g}") if isinstance(v, float) else v for k, v in record.items()}
    lines = [f" {json.dumps(key)}: {json.dumps(saved[key])}" for key in order if key in saved]
    path.parent.mkdir(exist_ok=True)
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=", ".join(SUITES))
    parser.add_argument("--only", default="", help="only the rows whose name holds this text")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--save", action="store_true", help="record the figures in results/")
    options = parser.parse_args()
    for suite in options.suites or SUITES:
        rows = importlib.import_module(f"benches.{suite}").ROWS
        for row in (row for row in rows if options.only in row.name):
            record = row.run(options.seeds)
            print(f"{suite}: {row.name}: {describe(record)}", flush=True)
            if options.save:
                save(suite, [row.name for row in rows], row.name, record)


if __name__ == "__main__":
    main()
