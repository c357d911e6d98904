import contextlib
import copy
import io
import json
import os
import random
import re

import openpyxl
import pytest

from tests.random_instances import FEATURES, random_instance
from tests.samples import CARP, CORDEAU, SAMPLES, VRPLIB, document_of, plan, saved
from twovrp_cli import InputError, check, read
from twovrp_cli.formats import limits

# Raise it for a longer hunt.
ROUNDS = int(os.environ.get("TWOVRP_FUZZ_ROUNDS", 150))
WORDS = [
    "",
    "-1",
    "0",
    "1",
    "2",
    "nan",
    "1e999",
    "1e18",
    "9" * 5000,
    "null",
    "1,5",
    "8:30",
    "é",
    "²",
    "\x00",
    '"',
    "\n",
]
WORDS += ["[", "{", "}", ":", ",", ";", "*a", "&a", "<<", "EOF", "#", "\\ud800", "DEPOT_SECTION", "sep=", " ", "\t"]
VALUES = [None, True, -1, 0, 1, 2.5, 10**400, float("nan"), "", "v1", "p0", [], {}, [[]], [None], [1, 2], {"v1": None}]
BOMB = "a0: &a0 [1, 1]\n" + "".join(f"a{k + 1}: &a{k + 1} [*a{k}, *a{k}]\n" for k in range(25)) + "matrix: *a25"
PLANS = [
    "Route #1: 1\nRoute #2: 2\nReversed: 0 1\nCost 3\n",
    json.dumps(plan({1: [{"customer": 1, "reversed": True, "placements": []}, 2]})),
    "vehicle,stop,customer,reversed\n1,start,1,\n1,1,2,true\n",
]


def points(count):
    return [{"id": k, "x": k, "y": 0} for k in range(count)]


@pytest.mark.parametrize(
    "text",
    [
        VRPLIB.replace("DIMENSION : 4", "DIMENSION : 2000000000"),
        "VEHICLES : 2000000000\n" + VRPLIB,
        CARP.replace("VERTICES : 4", "VERTICES : 2000000000"),
        CORDEAU.replace("2 2 2 2", "2 2000000000 2 2"),
        json.dumps({"matrix": [[0]], "vehicles": [{"count": 10**9}]}),
        json.dumps({"matrix": [[0]], "vehicles": [{"count": 4000}] * 2}),
        json.dumps({"matrix": [[]] * (limits.LOCATIONS + 1)}),
        json.dumps({"locations": points(20), "customers": [{"id": k, "visits": 5000} for k in range(20)]}),
        '{"matrix": ' + "[" * 100_000,
        "matrix: " + "[" * 100,
        BOMB,
    ],
    ids=lambda text: str(len(text)),
)
def test_past_a_limit_the_file_is_refused_whatever_it_claims(tmp_path, text):
    with pytest.raises(InputError, match="the limit of"):
        read(saved(tmp_path, text))


def test_a_long_file_is_refused_unread(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 100)
    with pytest.raises(InputError, match="more than the limit of 100"):
        read(saved(tmp_path, VRPLIB))


def test_ten_thousand_customers_are_within_the_limits():
    large = read({"locations": points(10_001)}, vehicles=limits.VEHICLES)
    assert (len(large.customers), len(large.vehicles)) == (10_000, limits.VEHICLES)


def damaged(text, rng):
    pieces = re.findall(r"[\w.]+|\W", text)
    for _ in range(rng.randint(1, 3)):
        at, span = rng.randrange(len(pieces) + 1), rng.choice([0, 1, 1, 1, 1, 5, 1000])
        pieces[at : at + span] = rng.choice([[rng.choice(WORDS)], pieces[at : at + 8] * 2, []])
    data = "".join(pieces).encode()
    return data if rng.random() < 0.9 else bytes(rng.randrange(256) if rng.random() < 0.02 else byte for byte in data)


def reads_whole_or_is_refused(source, **keywords):
    """Any other exception fails the test, as does an instance that cannot be written and read again."""
    try:
        document = document_of(source, **keywords)
    except InputError as error:
        assert len(str(error)) < 700
        return False
    assert len(read(json.loads(json.dumps(document, allow_nan=False))).locations) == len(document["locations"])
    return True


@pytest.mark.parametrize("kind", SAMPLES)
def test_any_bytes_give_an_instance_or_an_input_error(tmp_path, kind):
    rng = random.Random(kind)
    contents = [damaged(SAMPLES[kind], rng) for _ in range(ROUNDS)] + [rng.randbytes(size) for size in range(20)]
    assert {reads_whole_or_is_refused(saved(tmp_path, data, f"f.{kind}")) for data in contents} == {True, False}


def test_any_bytes_as_distances(tmp_path):
    rng, stops = random.Random(0), saved(tmp_path, "id\nD\n1\n2\n")
    tables = [",D,1,2\nD,0,1,2\n1,3,0,\n2,5,6.5,0\n", "0;1;2\n3;0;4\n5;6;0\n"]
    contents = [damaged(rng.choice(tables), rng) for _ in range(ROUNDS)]
    assert {reads_whole_or_is_refused(stops, matrix=saved(tmp_path, data, "m")) for data in contents} == {True, False}


def test_a_damaged_workbook(tmp_path):
    book, buffer, rng = openpyxl.Workbook(), io.BytesIO(), random.Random(0)
    for row in (["id", "x", "y"], ["D", 0, 0]):
        book.active.append(row)
    book.save(buffer)
    whole = buffer.getvalue()
    contents = [whole[:at] + b"?" + whole[at + 1 :] for at in rng.sample(range(len(whole)), 20)] + [whole, whole[:99]]
    assert {reads_whole_or_is_refused(saved(tmp_path, data)) for data in contents} == {True, False}


def test_any_value_under_any_key():
    rng, outcomes = random.Random(0), set()
    for _ in range(3 * ROUNDS):
        parent = document = random_instance(rng.randrange(5), customers=2, features=FEATURES)
        while True:
            key = rng.choice(list(parent) if isinstance(parent, dict) else range(len(parent)))
            if not (parent[key] and isinstance(parent[key], list | dict)) or rng.random() < 0.2:
                break
            parent = parent[key]
        parent[key] = copy.deepcopy(rng.choice(VALUES))
        outcomes.add(reads_whole_or_is_refused(document))
    assert outcomes == {True, False}


@pytest.mark.parametrize("text", PLANS, ids=["sol", "json", "csv"])
def test_any_bytes_give_a_plan_or_an_input_error(tmp_path, text):
    rng, instance, costs = random.Random(0), read(saved(tmp_path, CARP)), []
    for _ in range(ROUNDS):
        with contextlib.suppress(InputError):
            costs.append(check(instance, saved(tmp_path, damaged(text, rng), "plan")).cost)
    assert 0 < len(costs) < ROUNDS
