"""The checksum of state formats 1 and 3: the CRC of a value's `repr`, as Python printed it in those releases.

The names and fields below are what the types had then. They must stay as they are, whatever the types become.
"""

from enum import Enum
from zlib import crc32

from bot.rules import told
from bot.sea import coastal, high_seas, measures, outlook, systems, warnings, words
from bot.sea.geography import areas, position

_AS_RELEASED: dict[type, str] = {
    areas.SeaArea: "SeaArea code name",
    coastal.CoastalClass: "CoastalClass",
    coastal.CoastalWarning: "CoastalWarning phenomenon level called figures spells remarks",
    coastal.Figure: "Figure quantity where measure or_less direction time",
    coastal.Phenomenon: "Phenomenon",
    coastal.Quantity: "Quantity",
    coastal.Spell: "Spell level where start end",
    high_seas.HighSeasWarning: "HighSeasWarning hazard name analysis forecast polygon sea winds icing fronts "
    "companions remarks",
    high_seas.Winds: "Winds step extent",
    measures.Amount: "Amount unit low high",
    measures.Compass: "Compass",
    measures.Measure: "Measure amounts",
    measures.Unit: "Unit",
    outlook.Bound: "Bound",
    outlook.Element: "Element",
    outlook.Icing: "Icing",
    outlook.Outlook: "Outlook element steps sub_area remarks",
    outlook.Step: "Step when deadline directions measure bound trend icing words locally",
    outlook.Trend: "Trend",
    position.Position: "Position lat lon",
    systems.Cyclone: "Cyclone name analysis estimate forecast ending remarks",
    systems.CycloneName: "CycloneName number kana latin",
    systems.Extent: "Extent radii wind",
    systems.Fix: "Fix time centre nature rank qualities accuracy landmark motion pressure wind wind_place gusts "
    "circle probability gale storm remarks",
    systems.Front: "Front nature line",
    systems.Radius: "Radius length side",
    told.Topic: "Topic",
    warnings.AreaWarning: "AreaWarning hazard area parts remarks",
    warnings.Hazard: "Hazard kind name",
    warnings.Kind: "Kind",
    warnings.SubAreaWarning: "Part kind outlook",
    words.Name: "Name ja reading en",
    words.Phrase: "Phrase key values",
}


def released_checksum(thing: object) -> int:
    """Returns the checksum that those releases stored. None gives 0, as for "the whole area" and "no position"."""
    return 0 if thing is None else crc32(_released_repr(thing).encode())


def _released_repr(thing: object) -> str:
    if isinstance(thing, tuple | list):
        items = ", ".join(map(_released_repr, thing))
        return f"[{items}]" if isinstance(thing, list) else f"({items}{',' if len(thing) == 1 else ''})"
    if type(thing) not in _AS_RELEASED:
        return repr(thing)
    name, *fields = _AS_RELEASED[type(thing)].split()
    if isinstance(thing, Enum):
        return f"<{name}.{thing.name}: {thing.value!r}>"
    return f"{name}({', '.join(f'{field}={_released_repr(getattr(thing, field))}' for field in fields)})"
