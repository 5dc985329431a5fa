"""Names for object code, which change with all that can reach it. Nothing here imports a kernel or numba."""

import os
import re
import zlib
from functools import cache
from importlib.util import find_spec, resolve_name
from pathlib import Path

import llvmlite
import numpy as np

# Parsing the sources in earnest would take longer than decoding a word.
_IMPORT = re.compile(r"\n *(?:from ([\w.]+) )?import (\([^)]*|.*)")


def digest(data: bytes) -> str:
    return f"{zlib.crc32(data):08x}{zlib.adler32(data):08x}"


def source_fingerprint(module: str) -> str:
    """Of `module`, all that it imports from its own package or the engine, however indirectly, and the compiler."""
    packages = {"fst", module.partition(".")[0]}
    names, texts = [module, "fst.native.compiling", "fst.native.kernel"], []
    for name in names:  # grows as imports are met
        text, imported = _source(name)
        texts.append(text)
        names += [other for other in imported if other.partition(".")[0] in packages and other not in names]
    settings = sorted(
        item for item in os.environ.items() if re.match("NUMBA_(?!DISABLE_JIT|NUM_THREADS|CACHE)", item[0])
    )
    return digest(
        repr((_source("numba._version")[0], llvmlite.__version__, np.__version__, settings)).encode()
        + "".join(texts).encode()
    )


@cache
def _source(module: str) -> tuple[str, list[str]]:
    """Its text, and the names that it imports. Both are empty if the name is not a module's."""
    package, *inner = module.split(".")
    stem = os.path.join(_folder(package), *inner)
    for path, home in ((f"{stem}.py", module.rpartition(".")[0]), (f"{stem}/__init__.py", module)):
        if os.path.isfile(path):
            text = Path(path).read_text(encoding="utf-8")
            imported: list[str] = []
            for origin, listed in _IMPORT.findall("\n" + text):
                names = re.findall(r"[\w.]+", listed)
                origin = origin and resolve_name(origin, home)
                imported += [origin, *(f"{origin}.{name}" for name in names)] if origin else names
            return text, list(dict.fromkeys(imported))
    return "", []


@cache
def _folder(package: str) -> str:
    spec = find_spec(package)
    if spec is None or not spec.submodule_search_locations:
        raise ModuleNotFoundError(f"there is no package {package!r}")
    return spec.submodule_search_locations[0]
