"""Random days with the rules that link stops."""

import random

from tests.random_instances import ALL_FEATURES, DAY_FEATURES, random_instance

LINKING = ("stage", "goods", "overtime", "max_ride", "links", "split")
PROVABLE = LINKING[:-1]


def random_linked(seed, customers=4, vehicles=2, rules=PROVABLE, share=0.5, older=None):
    """Each of these rules has this chance. Unless the `older` ones are given, a few of them are drawn."""
    rng = random.Random(f"links {seed}")
    has = {rule for rule in rules if rng.random() < share}
    drawn = [feature for feature in ALL_FEATURES if rng.random() < (0.2 if feature in DAY_FEATURES else 0.13)]
    needed = ["service", *["shipments"] * ("max_ride" in has), *["capacity"] * ("split" in has)]
    document = random_instance(seed, customers, vehicles, [*(drawn if older is None else older), *needed])
    for customer in document["customers"]:
        customer |= {"stage": rng.choice([-1, 0, 2.5])} if "stage" in has and rng.random() < 0.6 else {}
        customer |= {"goods": rng.choice(["food", "soap"])} if "goods" in has and rng.random() < 0.5 else {}
    for vehicle in document["vehicles"] if "overtime" in has else ():
        vehicle["overtime"] = {"after": rng.randint(0, 100), "cost": rng.choice([0.5, 3])}
    for shipment in document.get("shipments", ()) if "max_ride" in has else ():
        shipment["max_ride"] = rng.randint(15, 70)
    _add_links(rng, document, rng.randint(1, 1 + customers // 3) * ("links" in has))
    if "split" in has:
        _add_splits(rng, document)
    return document


def _ends(document, key, first, second):
    return {entry[end] for entry in document.get(key, ()) for end in (first, second)}


def _add_links(rng, document, count):
    once = [c["id"] for c in document["customers"] if max(map(len, c.get("patterns", [[0] * c.get("visits", 1)]))) == 1]
    shipped, links = _ends(document, "shipments", "from", "to"), []
    for first, then in (rng.sample(once, 2) for _ in range(count) if len(once) > 1):
        least = rng.randint(-10, 60)
        gap = rng.choice([[0, 0], [least, least + rng.randint(0, 40)], [least, None], None])
        vehicle = rng.choice(["same", "different", *[None] * 3 * bool(gap)]) if gap != [0, 0] else "different"
        together = rng.random() < 0.25 and not shipped & {first, then}
        links.append({"first": first, "then": then, "gap": gap, "vehicle": vehicle, "together": together})
    document["links"] = links


def _add_splits(rng, document):
    bound = _ends(document, "shipments", "from", "to") | _ends(document, "links", "first", "then")
    for customer in document["customers"]:
        is_free = customer["id"] not in bound and not customer.keys() & {"visits", "patterns", "pickup", "items"}
        if is_free and rng.random() < 0.7:
            customer["split"], customer["demand"][0] = True, rng.choice([3, 7.3, 12, 20])
