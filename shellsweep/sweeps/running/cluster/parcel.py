"""A study with the files that it names, packed for nodes that cannot see those files."""

import os
import sys
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import ray

if TYPE_CHECKING:
    from shellsweep.sweeps.study.study import Study

_PIECE_BYTES = 2**24


@dataclass(frozen=True)
class Parcel:
    """A study's data, and each file as references to its pieces in Ray's object store."""

    data: dict[str, Any]
    files: dict[str, list[Any]]

    @classmethod
    def pack(cls, source: str | os.PathLike[str] | Mapping[str, Any]) -> "Parcel":
        """Pack a study that has been loaded, so that its model's imports are known."""
        from shellsweep.sweeps.study.study_text import read_toml

        if isinstance(source, Mapping):
            data, folder = dict(source), Path()
        else:
            data, folder = read_toml(Path(source)), Path(source).parent
        paths: dict[str, Path] = {}
        model = data["model"]
        if not isinstance(model, str):
            data["model"] = model.name if model.built_in else model
        elif (named := model.rpartition(":"))[0].endswith(".py"):
            file = (folder / named[0]).resolve()
            paths |= {f"model/{name}": file.parent / name for name in _imported_from(file.parent)}
            paths["model/" + Path(named[0]).name] = file
            data["model"] = f"model/{Path(named[0]).name}:{named[2]}"
        for key, section in data.items():
            if isinstance(section, Mapping) and isinstance(section.get("file"), str):
                file = folder / section["file"].replace("\\", "/")
                paths[f"{key}/{file.name}"] = file
                data[key] = {**section, "file": f"{key}/{file.name}"}
        return cls(data, {name: list(_put(path)) for name, path in paths.items()})

    def unpack(self) -> "Study":
        """Load the study on this node."""
        from shellsweep.sweeps.study.study import load_study

        with tempfile.TemporaryDirectory(prefix="shellsweep-study-") as folder:
            for name, pieces in self.files.items():
                Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
                with Path(folder, name).open("wb") as file:
                    file.writelines(map(ray.get, pieces))
            return load_study(self.data, Path(folder))


def _put(path: Path) -> Iterator[Any]:
    with path.open("rb") as file:
        while piece := file.read(_PIECE_BYTES):
            yield ray.put(piece)


def _imported_from(folder: Path) -> Iterator[str]:
    """The loaded modules that were found by looking in `folder`, as paths within it."""
    for name, module in list(sys.modules.items()):
        file = getattr(module, "__dict__", {}).get("__file__")
        if isinstance(file, str) and name.partition(".")[0] != "shellsweep":
            stem = name.replace(".", "/")
            yield from (
                p for p in (f"{stem}.py", f"{stem}/__init__.py") if folder / p == Path(file)
            )
