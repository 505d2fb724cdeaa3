"""The models that the tests of water share."""

import msefe

SOILS = {
    "fill": {"unit_weight": 20, "phi": 34},
    "back": {"unit_weight": 20, "phi": 32},
    "stiff": {"unit_weight": 20, "phi": 35, "c": "150 kPa"},
}


def changed(model, **values):
    return model.changed({key.replace("__", "."): value for key, value in values.items()})


def wall(strength=20, **values):
    """Return a 6 m block wall on ground so strong that only the wall itself can fail."""
    model = msefe.Model(
        soils=SOILS,
        reinforcement={"grid": {"type": "geogrid", "strength": strength, "interaction": 0.9}},
        wall={
            "height": 6,
            "embedment": 0.6,
            "fill": "fill",
            "retained": "back",
            "foundation": "stiff",
            "facing": {"type": "block", "thickness": 0.3, "height": 0.2},
            "levels": [{"reinforcement": "grid", "length": 6, "spacing": 0.6}],
        },
    )
    return changed(model, **values)


def step(start, end, outside=0.6, inside=3.6):
    """Return a piezometric line that rises from one level to another between two x."""
    return [[-20, outside], [start, outside], [end, inside], [30, inside]]


def slope(soil=(), **values):
    """Return a slope of 2H:1V, 6 m high, with its toe at (10, 4)."""
    model = msefe.Model(
        soils={"soil": {"unit_weight": 20, "phi": 28, "c": 8, **dict(soil)}},
        regions=[{"soil": "soil", "polygon": [[0, 0], [36, 0], [36, 10], [22, 10], [10, 4], [0, 4]]}],
    )
    return changed(model, **values)


def seeping_wall(left, right, **values):
    """Return that wall with seepage between two levels, through soils of one permeability."""
    permeable = {f"soils__{name}__permeability": 1e-5 for name in SOILS}
    return changed(wall(**permeable, seepage={"left": left, "right": right}), **values)
