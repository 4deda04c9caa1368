"""Fuzz the readers: a damaged file is read or refused, and nothing else ever happens."""

import io
import zipfile
from functools import cache

import numpy as np

import hitchcock as hk
from tests.files.samples import DIMACS, MULTICOMMODITY, ORLIB, TABLES

PIECES = [
    *(bytes([byte]) for byte in b',;\t|" \n\r-.xM0159e/%$()=\0\xff'),
    *(b"Supply", b"Demand", b"Total", b"From", b"To", b"Cost", b"Capacity", b"Min", b"  ", b"\n\n"),
    *(b"inf", b"-inf", b"nan", b"1e308", b"1e999", b"-1", b"1,000", b"1/3", b"9" * 19, b"9" * 350),
    *(b"1000000000000", b"sep=", b"```", b"\xef\xbb\xbf", b"\xff\xfe", "²٣東ß".encode()),
]
SHEET = "xl/worksheets/sheet1.xml"


@cache
def seeds():
    texts = [path.read_bytes() for path in sorted(TABLES.glob("[a-z]*")) if path.suffix != ".xlsx"]
    others = [DIMACS, MULTICOMMODITY, ORLIB, "Supply,3,2\nDemand,1,4\n", "3 2 4\n1 8\n"]
    others.append("From,To,Cost,Supply,Demand,Capacity,Min\nA,X,1,5,2,4,1\nA,Y,2,5,3,,\n")
    return texts + [text.encode() for text in others]


def pick(rng, choices):
    return choices[rng.integers(len(choices))]


def damaged(rng, data):
    for _ in range(rng.geometric(0.3)):
        separator = pick(rng, [b"\n", b",", b",", b" ", b";", None])
        parts = data.split(separator) if separator else [bytes([byte]) for byte in data]
        if not parts:
            break
        here, there = rng.integers(len(parts), size=2)
        match rng.integers(6):
            case 0:
                del parts[here]
            case 1:
                parts.insert(here, parts[there])
            case 2:
                parts[here], parts[there] = parts[there], parts[here]
            case 3:
                parts = parts[here:] if there % 2 else parts[: here + 1]
            case _:
                parts[here : here + there % 2] = [pick(rng, PIECES)]
        data = (separator or b"").join(parts)
    return data


def damaged_workbook(rng):
    if rng.random() < 0.2:
        return damaged(rng, (TABLES / "offset.xlsx").read_bytes())
    result = io.BytesIO()
    with zipfile.ZipFile(TABLES / "offset.xlsx") as source, zipfile.ZipFile(result, "w") as archive:
        for name in source.namelist():
            data = source.read(name)
            if name == SHEET:
                parts = data.replace(b"<v>", b'<v>"').replace(b"</v>", b'"</v>').split(b'"')
                parts[rng.integers(len(parts) // 2) * 2 + 1] = pick(rng, PIECES)
                data = b'"'.join(parts).replace(b'<v>"', b"<v>").replace(b'"</v>', b"</v>")
            archive.writestr(name, data)
    return result.getvalue()


def trial(rng, backend=None, against_peer=False):
    data = damaged_workbook(rng) if rng.random() < 0.02 else damaged(rng, pick(rng, seeds()))
    options = pick(
        rng,
        [{}] * 8
        + [{"exact": True}, {"cells": "capacity"}, {"decimal": ","}, {"area": "B2:E5"}]
        + [{"margins": corner} for corner in ("top-left", "bottom-right")],
    )
    if rng.random() < 0.1:
        options = {"format": pick(rng, ["text", "dimacs", "multicommodity", "orlib"])}
    try:
        if rng.random() < 0.1:
            table = hk.io.read_table(TABLES / pick(rng, ["routes.csv", "unlabelled-padded.csv"]))
            problem = hk.io.read_into(table, io.BytesIO(data), cells="usage")
        else:
            problem = hk.io.read(io.BytesIO(data), **options)
    except hk.InputError as error:
        assert str(error).startswith("the file: ") and "\n" not in str(error), data
    except Exception as error:
        raise AssertionError(f"{data!r} with {options}") from error
    else:
        check(problem, data)


def check(problem, data):
    if isinstance(problem, hk.io.Network):
        ends = np.concatenate([problem.tails, problem.heads])
        assert ((ends >= 0) & (ends < problem.supply.shape[-1])).all(), data
        return
    assert (len(problem.supply), len(problem.demand)) == problem.shape, data
    assert (len(set(problem.sources)), len(set(problem.destinations))) == problem.shape, data
    assert min(problem.shape) > 0, data
    assert all(0 <= amount < np.inf for amount in [*problem.supply, *problem.demand]), data
    for matrix in (problem.cost, problem.capacity, problem.usage):
        assert matrix is None or (matrix.shape == problem.shape and (matrix == matrix).all()), data
