"""Keeps every module path of a release working, with the names that it offered."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

# Each old path, and the modules that hold its names now. Some of these paths still have a file.
MOVED = {
    "beam": "beam.record",
    "bending": "mechanics.bending beam.statics",
    "calculation": "calculation.running",
    "calibration": "calculation.calibration",
    "catalogue": "calculation.catalogue",
    "cautions": "calculation.doubtful_inputs",
    "classes": "beam.classification",
    "columns": "beam.columns arrays",
    "evidence": "models.evidence",
    "faults": "beam.screening",
    "fields": "beam.fields tables.aliases",
    "model": "sheet.model",
    "section": "mechanics.moment_curvature",
    "sheet": "sheet.worksheet beam.notes",
    "solving": "mechanics.roots",
    "strict_json": "files.strict_json",
    "supply": "beam.mix_supply",
    "values": "beam.json_values errors",
    **{f"codes.{n}": f"codes.clauses.{n}" for n in ("actions", "bases", "residual", "scope", "stirrups")},
    **{f"codes.{n}": f"codes.{n}_member" for n in ("ec2_2023", "mc2010")},
    **{f"laboratory.{n}": f"laboratory.kinds.{n}" for n in ("astm_c1609", "compression", "direct_tension")},
    **{f"laboratory.{n}": f"laboratory.kinds.{n}" for n in ("en14651", "pullout", "shear_friction")},
    **{f"laboratory.{n}": f"laboratory.kinds.{n}" for n in ("splitting", "sizes", "kind")},
    "laboratory.grid": "files.grid files.headers",
    "laboratory.header": "laboratory.columns",
    "materials.classes": "materials.fibre_classes",
    "materials.mix": "laboratory.mix",
    "materials.statistics": "laboratory.statistics",
    "models.recommended": " ".join(
        f"models.recommended.{n}" for n in ("blend", "ranges", "spans", "concrete_estimates")
    ),
    "models.recommended_estimates": "models.recommended.estimates",
    "models.recommended_fibres": "models.recommended.fibre_estimates",
    "models.recommended_parts": "models.recommended.parts",
    "models.research": "codes.clauses.scope",
    "optimisation.rates": "design.quantities",
    **{f"tables.{n}": f"files.{n}" for n in ("decoding", "lines", "numbers", "parquet", "units")},
    **{f"tables.{n}": f"files.{n}" for n in ("unpack", "workbooks")},
    "tables.excel": "batches.excel",
    "tables.header": "files.headers",
    "tables.grids": "tables.survey",
    "tables.headings": "tables.symbols tables.heading_warnings tables.refusals",
    "tables.json_values": "files.json_items",
    "tables.results": "batches.results",
    "tables.table": "files.limits files.lines",
    "tables.writing": "batches.writing files.parquet",
}
_WATCHED = {*MOVED, *(path.partition(".")[0] for path in MOVED)}


class _OldModule(ModuleType):
    def __getattr__(self, name: str) -> Any:
        # A package is also asked for its own submodules, which must not wait on their siblings.
        is_offered = name == "__all__" or not name.startswith("__")
        if is_offered and not PathFinder.find_spec(name, vars(self).get("__path__", [])):
            homes = [vars(import_module(home)) for home in reversed(_homes(self.__name__))]
            names = {one: value for home in homes for one, value in home.items() if not one.startswith("__")}
            names["__all__"] = [one for one in names | vars(self) if not one.startswith("_")]
            if name in names:
                return names[name]
        return moved_submodule(self.__name__, name)


def _homes(path: str) -> list[str]:
    return [f"shearbook.{home}" for home in MOVED.get(path.removeprefix("shearbook."), "").split()]


def moved_submodule(package: str, name: str) -> ModuleType:
    """`import shearbook` alone used to be enough for `shearbook.fields`."""
    if not _homes(f"{package}.{name}"):
        raise AttributeError(f"module {package!r} has no attribute {name!r}")
    return import_module(f"{package}.{name}")


class _Loader(SourceFileLoader):
    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _OldModule(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        if self.path:
            super().exec_module(module)
        elif len(homes := _homes(self.name)) == 1:
            sys.modules[self.name] = import_module(homes[0])


class _Finder:
    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        if not name.startswith("shearbook.") or name.removeprefix("shearbook.") not in _WATCHED:
            return None
        spec = PathFinder.find_spec(name, path) or ModuleSpec(name, None)
        spec.loader = _Loader(name, spec.origin or "")
        return spec


sys.meta_path.insert(0, _Finder())
