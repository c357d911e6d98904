"""The units that headings and cells name."""

from collections.abc import Container, Iterable

from twovrp_cli.formats.document.values import KM_IN_A_MILE

HOUR, SECOND = 60.0, 1 / 60


def _spelt(sizes: dict[str, float]) -> dict[str, float]:
    return {word: size for words, size in sizes.items() for word in words.split()}


MINUTES_IN = _spelt(
    {
        "min mins minute minutes m mn minuten minuto minutos": 1.0,
        "h hr hrs hour hours std stunde stunden heures horas uur": HOUR,
        "s sec secs second seconds sek sekunden secondes seg segundos": SECOND,
    }
)
_KILOGRAMS_IN = _spelt(
    {
        "kg kgs kilo kilos kilogram kilograms kilogramos quilos": 1.0,
        "g gram grams gramos gramas": 0.001,
        "t ton tons tonne tonnes tonnen tonelada toneladas": 1000.0,
        "lb lbs pound pounds": 0.45359237,
    }
)
_LITRES_IN = _spelt({"l ltr litre litres liter liters litro litros": 1.0, "ml": 0.001, "hl": 100.0, "m3 cbm": 1000.0})
KILOMETRES_IN = _spelt(
    {
        "km kilometre kilometres kilometer kilometers": 1.0,
        "m metres meters": 0.001,
        "mi mile miles": KM_IN_A_MILE,
        "ft feet": 0.0003048,
    }
)
MEASURES = {"weight": _KILOGRAMS_IN, "volume": _LITRES_IN, "distance": KILOMETRES_IN, "time": MINUTES_IN}

_ONE = (
    "unit piece pc pallet crate carton parcel package pack tray tote bag sack keg bin barrel drum bottle cylinder cage"
)
_ONE += " roll meal gallon"
_MANY = "cases boxes passengers pupils students seats pax colli gal ft3 ldm"
_GOODS = (
    "paletten kisten pakete fasser fahrgaste sitzplatze palettes caisses colis passagers palets pales cajas"
    " bultos paquetes unidades pasajeros plazas asientos paletes caixas volumes pacotes passageiros lugares assentos"
)
_LOADS = {*_KILOGRAMS_IN, *_LITRES_IN, *(f"{noun}s" for noun in _ONE.split()), *_MANY.split()}
LOAD_UNITS = {*_LOADS, *_ONE.split(), *_GOODS.split()}
# What the words of a heading may stand for, beside `roles.words.CONCEPTS`.
CONCEPTS = {
    "load-unit": LOAD_UNITS - set(_GOODS.split()),
    "goods-unit": set(_GOODS.split()),
    "loads-unit": LOAD_UNITS - set(_ONE.split()),  # `Pallets` may be a capacity, but `Unit` or `Bin` is none
    "time-unit": set(MINUTES_IN),
    "second-unit": {word for word, size in MINUTES_IN.items() if size < HOUR},
    "clock-unit": {"hh", "mm", "ss", "hhmm", "hmm", "hhmmss", "mmss", "clock"},
    "angle-unit": {"deg", "degree", "degrees", "decimal", "dd", "wgs", "84", "n", "e", "grad", "grados", "graus"},
}
CONCEPTS["unit"] = {word for own in (*CONCEPTS.values(), KILOMETRES_IN) for word in own}


def measure(word: str) -> str:
    """The same for all units of weight, and for `tray` and `trays`."""
    return next((name for name, sizes in MEASURES.items() if word in sizes), word.rstrip("es"))


def named_in(heading: Iterable[str], units: Container[str]) -> str:
    """The first of a heading's words that is one of these units, if any."""
    return next((word for word in heading if word in units), "")
