"""What holds for any table: headings are interchangeable, and no order is lost."""

import random
from collections import Counter

import pandas as pd
import pytest

from tests import headings
from tests.samples import document_of
from twovrp_cli import InputError, read, solve

UNKNOWN = {"Colour": "red", "Postcode": "BS1 4DJ", "Phone": "0117 496 0000", "Zutat": "Mehl"}
RIVALS = ({"window", "earliest"}, {"window", "latest"}, {"shift", "earliest"}, {"shift", "latest"})


def some_roles(rng, known, needed):
    roles = [role for role in known if role in needed or (role != "type" and rng.random() < 0.5)]
    return [
        role for role in roles if not any(role in pair & {"window", "shift"} and pair <= {*roles} for pair in RIVALS)
    ]


def written(rng, known, rows, unknown=()):
    """With the columns in any order, under any of their headings."""
    columns = [(rng.choice(headings.headings(known[role])), [row[role] for row in rows]) for role in rows[0]]
    columns += [(heading, [UNKNOWN[heading]] * len(rows)) for heading in unknown]
    rng.shuffle(columns)
    styled = (rng.choice([str, str.upper, lambda heading: heading.replace(" ", "_")]) for _ in columns)
    return pd.DataFrame({style(heading): cells for style, (heading, cells) in zip(styled, columns, strict=True)})


def without_extras(document):
    for entry in (*document["locations"], *document["vehicles"], *document["customers"]):
        entry.pop("extras", None)
    return document


@pytest.mark.parametrize("seed", range(40))
def test_the_order_and_the_language_of_the_columns_and_unknown_ones_change_nothing(seed):
    rng = random.Random(seed)
    roles = some_roles(rng, headings.STOPS, ("id", "lat", "lon", "demand"))
    stops = [{role: headings.STOPS[role][0] if k else "" for role in roles} for k in range(4)]
    for k, row in enumerate(stops):
        row |= {"id": f"Stop {k}" if k else "Depot", "lat": str(51 + rng.random()), "lon": str(rng.random())}
    fleet = [{role: headings.FLEET[role][0] for role in some_roles(rng, headings.FLEET, ("id", "day", "skills"))}]

    def reading(unknown):
        tables = written(rng, headings.STOPS, stops, unknown), written(rng, headings.FLEET, fleet, unknown)
        return without_extras(document_of(tables[0], fleet=tables[1]))

    first = reading([])
    assert len(first["customers"]) == 3 and first["customers"][0]["demand"] == 4
    for _ in range(4):
        assert reading([heading for heading in UNKNOWN if rng.random() < 0.5]) == first


def test_every_order_is_in_the_plan_or_listed_as_left_out(here):
    rng, outcomes = random.Random(0), Counter()
    for _ in range(120):
        names = rng.choices(["Mill", "Inn", "Home Depot", "Total", "Base Camp", "Van", "Name", "7", "Start"], k=5)
        rows = [
            [name, rng.randint(-9, 9), rng.randint(-9, 9), rng.choice([1, 2, 5, -3]), f"t{k}"]
            for k, name in enumerate(names)
        ]
        if rng.random() < 0.6:
            rows.insert(rng.choice([0, 0, 2, 5]), [rng.choice(["Depot", "Bakery", "Warehouse"]), 20, 20, "", ""])
        rows += [["Total", "", "", sum(row[3] or 0 for row in rows), ""]] * (rng.random() < 0.3)
        rows = [["Monday"]] * (rng.random() < 0.3) + [
            ["name", "x", "y", rng.choice(["demand", "Crates"]), "token"],
            *rows,
        ]
        depot = rng.choice([None, None, "20,20"])
        try:
            instance = read(here("s.csv", "\n".join(",".join(map(str, row)) for row in rows)), depot=depot, capacity=4)
        except InputError as error:
            assert "--depot" in str(error)
            outcomes["refused"] += 1
            continue
        result = solve(instance, "exact", partial=True)
        listed = {*result.to_frame().get("customer", ()), *(entry.customer for entry in result.unserved)}
        assert {c.extras["token"] for c in instance.customers if c.id in listed} >= {f"t{k}" for k in range(5)}
        outcomes[result.status] += 1
    assert min(outcomes[kind] for kind in ("refused", "partial", "optimal")) >= 5
