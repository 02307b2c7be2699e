"""Compiled kernels on disk, each in a file that is named after all that went into it.

numba's own cache looks only at the kernel's source file, so it goes stale when a callee, a constant or a
named tuple changes in another. It also needs a writable folder at a fixed path, and two processes may race on
its index. Here there is no index, and a name holds no path or date, so the files can be shipped and moved.
"""

import hashlib
import pickle
import sys
import uuid
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import compiler, serialize, sigutils

from planner.paths import built_folders

SUFFIX = ".kernel"
TOOLS = (sys.version_info[:2], numba.__version__, llvmlite.__version__, np.__version__)


class KernelCache:
    """Takes the place of one dispatcher's ``FunctionCache``."""

    cache_path = None

    def __init__(self, kernel: Any) -> None:
        self._kernel = kernel
        self._stem = f"{kernel.__module__}.{kernel.__name__}.{sys.implementation.cache_tag}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        name = self._name(signature, context.codegen())
        for folder in built_folders("kernels"):
            with suppress(OSError):
                stored = (folder / name).read_bytes()
                # Damaged machine code would crash the process.
                if hashlib.sha256(stored[32:]).digest() == stored[:32]:
                    return compiler.CompileResult._rebuild(context, *pickle.loads(stored[32:]))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Write to the first folder that allows it. With none, the next process compiles again."""
        if compiled.library.has_dynamic_globals:  # it holds addresses of this process
            return
        name, payload = self._name(signature, compiled.codegen), serialize.dumps(compiled._reduce())
        for folder in built_folders("kernels", to_write=True):
            with suppress(OSError):
                _write(folder / name, hashlib.sha256(payload).digest() + payload)
                for other in folder.glob(f"{self._stem}-*{SUFFIX}"):
                    if other.name.split("-")[-2] != name.split("-")[-2]:
                        other.unlink(missing_ok=True)
                return

    def flush(self) -> None:
        """Nothing can be stale."""

    def _name(self, signature: Any, codegen: Any) -> str:
        code = _digest([TOOLS, *map(_described, ingredients(self._kernel))])
        arguments = [_typed(one) for one in sigutils.normalize_signature(signature)[0]]
        return f"{self._stem}-{code}-{_digest([arguments, codegen.magic_tuple()])}{SUFFIX}"


def ingredients(kernel: Any) -> list[Any]:
    """The kernel, and every function, class and constant that is compiled into it, at any depth."""
    found, expanded = [kernel], set()
    for one in found:
        function = getattr(one, "py_func", one)
        if isinstance(function, FunctionType) and function not in expanded:
            expanded.add(function)
            if function is not one or _is_ours(function.__module__, kernel):
                found += _read_by(function, kernel)
    return found


def _read_by(function: FunctionType, kernel: Any) -> Iterator[Any]:
    names = list(dict.fromkeys(_names(function.__code__)))
    yield from (function.__code__, function.__defaults__)
    yield from (cell.cell_contents for cell in function.__closure__ or ())
    scopes = [function.__globals__]
    for scope in scopes:
        for value in (scope[name] for name in names if name in scope):
            yield value
            # As in ``parameters.LIMIT``. The libraries are known by their versions.
            is_our_module = isinstance(value, ModuleType) and _is_ours(value.__name__, kernel)
            if is_our_module and not any(vars(value) is seen for seen in scopes):
                scopes.append(vars(value))


def _is_ours(module: str, kernel: Any) -> bool:
    return bool(module.partition(".")[0] == kernel.__module__.partition(".")[0])


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _described(value: Any) -> object:
    """What the compiler sees of a value, with no address, path or line number."""
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, value.co_varnames, _described(value.co_consts)
    if isinstance(value, tuple):
        return _described(type(value)), [_described(one) for one in value]
    if isinstance(value, frozenset):
        return sorted(map(repr, value))
    if isinstance(value, np.ndarray):
        return str(value.dtype), value.shape, value.tobytes()
    if not hasattr(value, "__name__"):
        return repr(value)
    options = sorted(getattr(value, "targetoptions", {}).items())
    fields = [getattr(value, part, None) for part in ("_fields", "_field_defaults", "__members__")]
    return getattr(value, "__module__", ""), value.__name__, options, fields


def _typed(kind: Any) -> object:
    """numba's name of a named tuple's type lacks its module and its fields."""
    members = [_typed(one) for one in kind] if isinstance(kind, numba.types.BaseTuple) else []
    return str(kind), _described(getattr(kind, "instance_class", None)), members


def _digest(parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"{uuid.uuid4().hex}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
