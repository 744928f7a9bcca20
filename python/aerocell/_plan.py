"""What a solver decides."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from ._arguments import (
    FilePath,
    Floats,
    Integers,
    fields,
    file_path,
    floats,
    indices,
    integers,
    with_nones,
    wrong_type,
)
from ._errors import InputError

POWER_KEYS = ("bs_slot1", "bs_slot2", "uav")
ASSOCIATION_KEYS = ("user_cell", "user_uav", "uav_cell")
PLAN_KEYS = ("subbands", "locations", "power_w", "association")


class Plan(Mapping[str, Any]):
    """Sub-bands, UAV positions and powers. `Network.evaluate` checks it against a network.

    It is a mapping with the keys of a plan file, so `{**plan, "subbands": other}` is a plan too.

    Attributes:
        subbands: The sub-band of each cell, from 0.
        locations: The candidate at which each UAV hovers, from 0; -1 if it stays on the ground.
        power_w: Watts, under `bs_slot1` and `bs_slot2` for each cell and `uav` for each UAV.
            None stands for the reference powers.
        association: With free association, who serves whom: `user_cell`, `user_uav` (-1 for a
            direct user) and `uav_cell` (-1 on the ground). None stands for the network's own.
    """

    subbands: Integers
    locations: Integers
    power_w: dict[str, Floats] | None
    association: dict[str, Integers] | None

    def __init__(
        self,
        subbands: ArrayLike,
        locations: ArrayLike = (),
        power_w: Mapping[str, ArrayLike] | None = None,
        association: Mapping[str, ArrayLike] | None = None,
    ) -> None:
        self.subbands = integers("subbands", subbands, 1).copy()
        self.locations = indices("locations", locations).copy()
        self.power_w = self.association = None
        if power_w is not None:
            lists = fields("power_w", power_w, POWER_KEYS).items()
            self.power_w = {key: floats(f"power_w.{key}", watts, 1).copy() for key, watts in lists}
        if association is not None:
            lists = fields("association", association, ASSOCIATION_KEYS).items()
            self.association = {key: indices(f"association.{key}", it).copy() for key, it in lists}

    def to_dict(self) -> dict[str, Any]:
        """The content of a plan file: plain lists, with None in the place of -1."""
        content: dict[str, Any] = {
            "subbands": self.subbands.tolist(),
            "locations": with_nones(self.locations),
        }
        if self.power_w is not None:
            content["power_w"] = {key: watts.tolist() for key, watts in self.power_w.items()}
        if self.association is not None:
            content["association"] = {key: with_nones(it) for key, it in self.association.items()}
        return content

    def save(self, path: FilePath) -> None:
        """Writes a plan file, for `Network.evaluate` and the commands `evaluate` and `export`."""
        is_planning = self.association is not None or -1 in self.locations
        content = {"format": 2 if is_planning else 1, **self.to_dict()}
        Path(file_path("path", path)).write_text(json.dumps(content) + "\n")

    def __getitem__(self, key: str) -> Any:
        if key not in list(self):
            raise KeyError(key)
        return getattr(self, key)

    def __iter__(self) -> Iterator[str]:
        return (key for key in PLAN_KEYS if getattr(self, key) is not None)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Plan) and self.to_dict() == other.to_dict()

    def __repr__(self) -> str:
        return f"Plan({', '.join(f'{key}={value!r}' for key, value in self.items())})"


def as_plan(value: object) -> Plan:
    """A checked copy of a plan, a solution's plan, or a dict in the form of a plan file."""
    value = getattr(value, "plan", value)
    if not isinstance(value, Mapping):
        raise wrong_type("the plan", value, "a Plan, or a dict with `subbands` and `locations`")
    content = fields("the plan", value.get("plan", value), (*PLAN_KEYS, "format"))
    if "subbands" not in content:
        raise InputError("`subbands` is missing", "add the sub-band of each cell", "the plan")
    return Plan(**{key: content[key] for key in PLAN_KEYS if key in content})
