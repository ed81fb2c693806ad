"""Every module of release 0.1.0 still imports by its path, and still has its public names."""

import inspect
import json
from importlib import import_module
from pathlib import Path

import pytest

#: By module, each public name and the parameters that it took, if it is a function or a class.
RELEASED = json.loads((Path(__file__).parent / "data/release-0.1.0/names.json").read_text())


@pytest.mark.parametrize("path", RELEASED)
def test_names_and_parameters_are_kept(path):
    module = import_module(path)
    for name, parameters in RELEASED[path].items():
        found = module
        for part in name.split("."):
            found = getattr(found, part)
        if parameters:
            now = inspect.signature(found).parameters
            assert [key for key in now if key in parameters] == parameters, name
            added = [p for p in now.values() if p.name not in parameters]
            assert all(p.default is not p.empty for p in added), name


def test_an_old_path_gives_the_same_module_and_not_a_copy():
    from shellsweep.sweeps.table.cells import Converter

    from shellsweep.sweeps import program

    assert program is import_module("shellsweep.sweeps.engine.program")
    assert Converter is import_module("shellsweep.sweeps.study.table.cells").Converter
    with pytest.raises(ImportError):
        import_module("shellsweep.sweeps.table.nothing")
