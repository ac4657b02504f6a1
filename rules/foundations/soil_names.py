"""What a site investigator's description says the soil is, in Indonesian, English or USCS symbols.

Both languages mark a minor part with an adjective (sandy, berpasir), so the first noun is the main part.
"""

import re

from .soil import Soil

_NOUNS = {
    Soil.CLAY: "clay clays claystone clayshale mudstone shale lempung liat batulempung serpih",
    Soil.CLAYEY_SILT: "silt silts siltstone lanau batulanau",
    Soil.SAND: "sand sands sandstone pasir batupasir",
    Soil.GRAVEL: "gravel gravels cobbles boulders rock breccia limestone andesite kerikil krikil kerakal "
    "sirtu bongkah batu batuan breksi batugamping andesit",
    Soil.WEAK: "peat fill topsoil made mud gambut timbunan urugan urug humus lumpur",
}
_SYMBOLS = {
    Soil.CLAY: "cl ch",
    Soil.CLAYEY_SILT: "ml mh",
    Soil.SAND: "sw sp sm sc",
    Soil.GRAVEL: "gw gp gm gc",
    Soil.WEAK: "pt ol oh",
}
_BY_NOUN, _BY_SYMBOL = (
    {word: soil for soil, words in table.items() for word in words.split()} for table in (_NOUNS, _SYMBOLS)
)
_SANDY = {"sandy", "berpasir", "kepasiran", "pasiran"}
_CLAYEY = {"clayey", "berlempung", "kelempungan", "lempungan"}
_MINOR_PART = re.compile(r"\b(?:with|trace|traces|some|little|dengan|sedikit|mengandung|sisipan)\b[^,;]*")


def soil_named(description: str) -> Soil | None:
    """Plain silt counts as clayey, the weaker kind."""
    text = re.sub(r"\bbatu (?=lempung|lanau|pasir)", "batu", description.lower().replace("_", " "))
    words = re.findall(r"[a-z]+", _MINOR_PART.sub(" ", text.replace("top soil", "topsoil")))
    nouns = [_BY_NOUN[word] for word in words if word in _BY_NOUN]
    soil = next(iter(nouns or [_BY_SYMBOL[word] for word in words if word in _BY_SYMBOL]), None)
    if soil is Soil.CLAYEY_SILT and _SANDY.intersection(words) and not _CLAYEY.intersection(words):
        return Soil.SANDY_SILT
    return soil
