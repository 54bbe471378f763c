"""The shared libraries, and the conversion of their arguments and results."""

import operator
import os
import re
from pathlib import Path
from typing import Any

import cffi
import numpy as np
from numpy.typing import ArrayLike, NDArray

from .locations import HERE, LIBRARIES

Reals = NDArray[np.float64]
Integers = NDArray[np.int64]
Complexes = NDArray[np.complex128]
FilePath = str | os.PathLike[str]

DECLARATIONS = (HERE / "declarations.cdef").read_text(encoding="utf-8")
READ_ONLY = frozenset(re.findall(r"fsiplate_(\w+)\(const ", DECLARATIONS))

ffi: Any = cffi.FFI()
ffi.cdef(DECLARATIONS)


def open_library(path: FilePath) -> Any:
    """It is never unloaded, as handles and OpenMP's threads can outlive this module."""
    try:
        return ffi.dlopen(os.fspath(path), ffi.RTLD_NOW | ffi.RTLD_NODELETE)
    except OSError as error:
        raise ImportError(f"{error}; in a checkout, run 'make' first") from None


def load() -> Any:
    """libfsiplate-case, through which the functions of the core are found too."""
    path = os.environ.get("FSIPLATE_LIBRARY", str(LIBRARIES / "libfsiplate.so.1"))
    core = open_library(path)
    if core.fsiplate_version_get() < 10000 * core.FSIPLATE_VERSION_MAJOR + 100 * core.FSIPLATE_VERSION_MINOR:
        raise ImportError(f"{path} is older than this package; install both from one version")
    beside = Path(path).absolute().with_name("libfsiplate-case.so.1")
    return open_library(beside if os.sep in path and beside.exists() else LIBRARIES / beside.name)


lib = load()


def names(enum: Any) -> dict[str, int]:
    """The values of an enum, without the start that all share: FSIPLATE_SCHEME_BDF2 is "bdf2"."""
    start = os.path.commonprefix(list(enum.relements)).rindex("_") + 1
    return {name[start:].lower(): value for name, value in enum.relements.items()}


def to_enum(enum: Any, name: object) -> int:
    choices, key = names(enum), str(name).lower().replace("-", "_")
    if key not in choices:
        kind = title_of(enum).lower().replace("_", " ")
        raise ValueError(f"unknown {kind} {name!r}; the choices are {', '.join(choices)}")
    return choices[key]


def to_text(text: Any) -> bytes:
    """A name, a tag or a path."""
    encoded = os.fsencode(str(text) if isinstance(text, int | np.integer) else text)
    if b"\0" in encoded:
        raise ValueError(f"{text!r} holds a null character")
    return encoded


def title_of(kind: Any) -> str:
    return kind.cname.rpartition("fsiplate_")[2].rstrip(" *").title()


def to_c(kind: Any, value: Any) -> Any:
    if kind.kind == "enum":
        return to_enum(kind, value)
    if kind.kind == "primitive":
        return value if kind.cname == "double" else operator.index(value)
    if value is None:
        return ffi.NULL
    if kind.cname == "char *":
        return to_text(value)
    if kind.cname in ("double *", "int64_t *"):
        return ffi.from_buffer(ffi.getctype(kind.item, "[]"), value)
    pointer = getattr(value, "_pointer", value)
    if not isinstance(pointer, ffi.CData) or ffi.typeof(pointer) != kind:
        raise TypeError(f"expected a {title_of(kind)}, not {type(value).__name__}")
    return pointer


def from_c(kind: Any, value: Any) -> Any:
    if kind.kind == "enum":
        return next(name for name, number in names(kind).items() if number == value)
    if kind.cname == "char *":
        return ffi.string(value).decode(errors="replace") if value else None
    return value


def reals(values: ArrayLike) -> Reals:
    """A copy, so that nothing can resize it while the library has it."""
    if np.iscomplexobj(values):
        raise TypeError("expected real numbers, not complex ones")
    return np.array(values, dtype=np.float64, order="C")


def integers(values: ArrayLike) -> Integers:
    array = np.asarray(values)
    return array.astype(np.int64, order="C", casting="same_kind" if array.size else "unsafe")


def with_shape(array: NDArray[Any], shape: tuple[int, ...], what: str) -> NDArray[Any]:
    """A length of -1 stands for any."""
    if array.ndim != len(shape) or any(n not in (-1, m) for n, m in zip(shape, array.shape)):
        raise ValueError(f"{what} must have the shape {str(shape).replace('-1', 'n')}, not {array.shape}")
    return array


def triple(values: ArrayLike, what: str) -> Reals:
    return with_shape(reals(values), (3,), what)


def sized(array: NDArray[Any]) -> tuple[int, NDArray[Any]]:
    """An array after its length, in which a complex number counts twice."""
    return array.nbytes // 8, array
