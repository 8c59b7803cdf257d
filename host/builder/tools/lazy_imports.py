"""Makes imports work while a plugin runs, when it has no files to import from.

A component is a snapshot of the interpreter. So what the plugin's code imports anywhere is loaded
before the snapshot, and the rest of the standard library goes into it as compressed source.
"""

import ast
import contextlib
import importlib.abc
import importlib.util
import sys
import zlib
from collections.abc import Iterator
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType

STANDARD = Path(ast.__file__).parent
#: Tools for developers, and what needs a screen or other processes.
LEFT_OUT = {"__pycache__", "_pyrepl", "curses", "ensurepip", "idlelib", "pydoc_data", "test"}
LEFT_OUT |= {"site-packages", "tkinter", "turtle", "turtledemo", "venv"}
#: The standard library imports these late, and often enough that a call should not compile them.
COMMON = ["_strptime", "encodings.ascii", "encodings.latin_1", "encodings.utf_8_sig"]


class Archive(importlib.abc.MetaPathFinder, importlib.abc.InspectLoader):
    def __init__(self) -> None:
        self.sources: dict[str, bytes] = {}
        self.packages: set[str] = set()

    def add(self, folder: Path, package: str = "") -> None:
        for path in folder.iterdir():
            name = package + path.stem
            if path.stem in LEFT_OUT:
                continue
            if path.is_dir():
                self.packages.add(name)
                self.add(path, f"{name}.")
            elif (
                path.suffix == ".py" and (name := name.removesuffix(".__init__")) not in sys.modules
            ):
                self.sources[name] = zlib.compress(path.read_bytes())

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        if name not in self.sources:
            return None
        return ModuleSpec(name, self, is_package=name in self.packages)

    def get_source(self, name: str) -> str:
        return importlib.util.decode_source(zlib.decompress(self.sources[name]))


def imported_by(module: ModuleType, source: bytes) -> Iterator[str]:
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            with contextlib.suppress(ImportError):
                relative = "." * node.level + (node.module or "")
                parent = importlib.util.resolve_name(relative, module.__package__)
                yield from (parent, *(f"{parent}.{alias.name}" for alias in node.names))


def load_what_is_imported() -> None:
    seen = {__name__}
    while unseen := sorted(sys.modules.keys() - seen):
        seen.update(unseen)
        for module in (sys.modules[name] for name in unseen):
            path = Path(getattr(module, "__file__", None) or STANDARD)
            if path.suffix != ".py" or path.is_relative_to(STANDARD):
                continue
            for name in imported_by(module, path.read_bytes()):
                try:
                    importlib.import_module(name)
                except (Exception, SystemExit) as error:
                    # It may be no module, or be for another system. But a permission is needed.
                    if "[permissions]" in str(error):
                        raise


def bundle() -> None:
    for name in COMMON:
        importlib.import_module(name)
    load_what_is_imported()
    archive = Archive()
    archive.add(STANDARD)
    sys.meta_path.append(archive)
