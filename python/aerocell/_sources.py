"""The source files that a user's solver is made of, and importing exactly those.

Python's own import would take a module that is in memory already, or stale bytecode. The code that
ran would then differ from the code whose digest is stored with its results.
"""

import ast
import hashlib
import importlib
import importlib.util
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.machinery import ModuleSpec, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType


class _Loader(SourceFileLoader):
    """Runs the bytes that were read for the digest."""

    def __init__(self, name: str, path: str, content: bytes) -> None:
        super().__init__(name, path)
        self.content = content

    def get_code(self, fullname: str) -> CodeType:
        return compile(self.content, self.path, "exec", dont_inherit=True)


class Sources:
    """A module and all that it imports, but for the standard library and other installed packages.

    They are found from the `import` statements, without running any. So every process finds the
    same ones, whatever it has imported before.
    """

    def __init__(self, module: str) -> None:
        importlib.invalidate_caches()
        self._module = module
        self._files: dict[str, tuple[ModuleSpec, bytes]] = {}
        self._folder = os.getcwd()
        with self.serving():
            self.is_found = _find(module) is not None
            seen = set()
            pending = [module]
            while pending:
                name = pending.pop()
                if name and name not in seen:
                    seen.add(name)
                    pending += self._read(name)
        self.digest = self._digest()

    def _digest(self) -> str:
        """It is the same wherever the files are, and whichever line ends they have."""
        digest = hashlib.sha256()
        for name, (_, content) in sorted(self._files.items()):
            text = content.replace(b"\r\n", b"\n")
            digest.update(f"{name} {len(text)}\n".encode() + text)
        return digest.hexdigest()[:16]

    def import_module(self) -> ModuleType:
        """Imports the module afresh, as a worker would. The one in memory may be changed."""
        _forget([name for name, (spec, _) in self._files.items() if _can_import_again(spec)])
        with self.serving():
            return importlib.import_module(self._module)

    def imported_once(self) -> dict[str, str]:
        """The digest of each module that `import_module` leaves as it is in memory."""
        return {
            name: hashlib.sha256(content).hexdigest()
            for name, (spec, content) in self._files.items()
            if not _can_import_again(spec)
        }

    @contextmanager
    def serving(self) -> Iterator[None]:
        """Within this, imports look in the current folder first.

        They get the bytes that were read, even if a file has changed since.
        """
        sys.path.insert(0, self._folder)
        sys.meta_path.insert(0, self)
        try:
            yield
        finally:
            with suppress(ValueError):
                sys.path.remove(self._folder)
            sys.meta_path.remove(self)

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        """The method of a finder on `sys.meta_path`."""
        spec, content = self._files.get(name, (None, b""))
        if spec is None or spec.origin is None or not _is_python(spec):
            return None
        return importlib.util.spec_from_file_location(
            name,
            spec.origin,
            loader=_Loader(name, spec.origin, content),
            submodule_search_locations=spec.submodule_search_locations,
        )

    def _read(self, name: str) -> list[str]:
        """Keeps a module's file if it counts, and returns the names that it may import."""
        if is_reserved(name):
            return []
        spec = _find(name)
        parent = name.rpartition(".")[0]
        if spec is None or spec.origin is None or not os.path.isfile(spec.origin):
            return [parent]
        if _is_installed(spec) and name.partition(".")[0] != self._module.partition(".")[0]:
            return []
        content = Path(spec.origin).read_bytes()
        self._files[name] = spec, content
        return [parent, *_imports(content, spec)] if _is_python(spec) else [parent]


def is_reserved(module: str) -> bool:
    """Whether it is part of Python or of aerocell, and so never a user's."""
    return module.partition(".")[0] in {*sys.stdlib_module_names, "aerocell", "__main__"}


def _forget(modules: list[str]) -> None:
    """Makes Python import these modules again, and those inside them."""
    prefixes = tuple(f"{name}." for name in modules)
    for name, module in list(sys.modules.items()):
        if f"{name}.".startswith(prefixes) and _is_python(getattr(module, "__spec__", None)):
            del sys.modules[name]
            # `from package import module` would still find it there.
            package, _, last = name.rpartition(".")
            if package in sys.modules and not f"{package}.".startswith(prefixes):
                vars(sys.modules[package]).pop(last, None)


def _find(name: str) -> ModuleSpec | None:
    """Where `import` would find a module. Unlike `importlib.util.find_spec`, it runs no package."""
    parent, _, last = name.rpartition(".")
    folders = None
    if parent:
        package = _find(parent)
        if package is None or package.submodule_search_locations is None:
            return None
        folders = list(package.submodule_search_locations)
    for finder in sys.meta_path:
        try:
            spec = None if isinstance(finder, Sources) else finder.find_spec(name, folders)
        except KeyError:
            # Python makes a package without `__init__.py` only once its parent is imported.
            spec = ModuleSpec(name, None, is_package=True)
            spec.submodule_search_locations = [os.path.join(it, last) for it in folders or ()]
        if spec is not None:
            return spec
    return None


def _imports(content: bytes, spec: ModuleSpec) -> Iterator[str]:
    """Every name that an `import` statement may load, also inside functions."""
    try:
        tree = ast.parse(content)
    except (SyntaxError, ValueError):
        # Importing it will say what is wrong.
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            try:
                base = importlib.util.resolve_name(
                    "." * node.level + (node.module or ""), spec.parent
                )
            except ImportError:
                continue
            yield from (f"{base}.{alias.name}" for alias in node.names)


def _can_import_again(spec: ModuleSpec) -> bool:
    """A compiled module cannot be, and an installed one may be in use elsewhere."""
    return _is_python(spec) and not _is_installed(spec)


def _is_python(spec: ModuleSpec | None) -> bool:
    return spec is not None and (spec.origin or "").endswith(".py")


def _is_installed(spec: ModuleSpec) -> bool:
    return not {"site-packages", "dist-packages"}.isdisjoint(Path(spec.origin or "").parts)
