"""The inputs, such as ``material``, that fill others from a table of materials."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from shellsweep.errors import InputError, unknown
from shellsweep.kernels.contract.composites import CORES, PLIES, PlyMaterial
from shellsweep.kernels.contract.inputs import Choice
from shellsweep.kernels.contract.materials import MATERIALS, METAL

_TABLES: dict[str, Mapping[str, Any]] = {"metal": MATERIALS, "ply": PLIES, "core": CORES}


class MaterialInput(NamedTuple):
    """One such input.

    Attributes:
        kind: What it names: a metal, a ply or a core.
        fills: For each input that it fills, the property of the material.
    """

    kind: str
    fills: Mapping[str, str]

    @property
    def table(self) -> Mapping[str, Any]:
        return _TABLES[self.kind]

    @property
    def choice(self) -> Choice:
        return Choice(tuple(self.table), "Material")

    def values(self, name: Any, path: str) -> dict[str, float | None]:
        """Return the inputs that the material `name` fills; `path` is for messages."""
        if name is None:
            return {}
        key = name.lower() if isinstance(name, str) else ""
        if key in self.table:
            return {own: getattr(self.table[key], field) for own, field in self.fills.items()}
        for kind, table in _TABLES.items():
            if key in table:
                raise InputError(
                    f"{path}: {name!r} is a {kind}, but this takes a {self.kind}; "
                    f"choose from {', '.join(self.table)}"
                )
        raise unknown("material", name, self.table, path)


_CORE = {name: name for name in ("density", "modulus", "shear_modulus")}
#: Each input with those that a table must have to take it; the first that fits a name is used.
_KNOWN = (
    ("material", {"youngs_modulus"}, MaterialInput("metal", {name: name for name in METAL})),
    (
        "material",
        {"fibre_modulus", "transverse_modulus"},
        MaterialInput("ply", {name: name for name in PlyMaterial._fields if name != "source"}),
    ),
    (
        "material",
        {*_CORE, "cell_size"},
        MaterialInput(
            "core", _CORE | {"hoop_shear_modulus": "shear_modulus", "cell_size": "cell_size"}
        ),
    ),
    (
        "core_material",
        {"core_shear_modulus"},
        MaterialInput(
            "core", {f"core_{name}": name for name in _CORE} | {"cell_size": "cell_size"}
        ),
    ),
)


def material_inputs(declared: Collection[str]) -> dict[str, MaterialInput]:
    """Return, by name, the material inputs of a table whose own inputs are `declared`."""
    found: dict[str, MaterialInput] = {}
    for name, signs, (kind, fills) in _KNOWN:
        if name not in declared and all(sign in declared for sign in signs):
            own = {key: field for key, field in fills.items() if key in declared}
            found.setdefault(name, MaterialInput(kind, own))
    return found


def material_choices(declared: Collection[str]) -> dict[str, Choice]:
    """The same, each as a choice among its materials."""
    return {name: found.choice for name, found in material_inputs(declared).items()}


def written_out(declared: Collection[str], given: Mapping[str, Any]) -> dict[str, Any]:
    """Return the top-level inputs `given`, with each material's values in place of its name."""
    rest = dict(given)
    filled: dict[str, Any] = {}
    for name, material in material_inputs(declared).items():
        filled |= material.values(rest.pop(name, None), name)
    return {name: value for name, value in filled.items() if value is not None} | rest


def sources(inputs: Mapping[str, Any]) -> dict[str, str]:
    """Return the source of each material whose values are among `inputs`, which are by path.

    A metal is known by its other properties, since results may lack its exponent or have their own.
    """
    tables: dict[str, dict[str, Any]] = {}
    for path, value in inputs.items():
        above, _, name = path.rpartition(".")
        tables.setdefault(above, {})[name] = value
    found = {}
    for given in tables.values():
        for material in material_inputs(given).values():
            for name, row in material.table.items():
                differ = {k for k, v in material.values(name, "").items() if given[k] != v}
                if len(material.fills) > 2 and differ <= {"hardening_exponent"}:
                    with_exponent = "hardening_exponent" in material.fills.keys() - differ
                    found[name] = row.full_source if with_exponent else row.source
    return found
