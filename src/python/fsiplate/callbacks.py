"""The library's calls back into Python.

Each kind has one C function. Its `user` pointer is a number that finds the Python function, so a
function that is gone is an error and not a crash. An exception is kept with the running call,
which raises it once the library has returned.
"""

import inspect
import itertools
import threading
import weakref
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .library import Reals, ffi, lib, reals

# A number, three numbers, or a function of any of x, y, z and t that gives those.
Data = float | Sequence[float] | Reals | Callable[..., Any]


@dataclass
class Call:
    context: object
    error: BaseException | None = None
    warnings: list[str] = field(default_factory=list)


class Running(threading.local):
    def __init__(self) -> None:
        self.calls: list[Call] = []


running = Running()


class Callback:
    """The library can call `function` for as long as this object lives."""

    numbers = itertools.count(1)
    alive: "weakref.WeakValueDictionary[int, Callback]" = weakref.WeakValueDictionary()

    def __init__(self, function: Callable[..., Any]) -> None:
        number = next(self.numbers)
        self.function, self.user = function, ffi.cast("void *", number)
        self.alive[number] = self


def find(user: Any) -> Callable[..., Any]:
    return Callback.alive[int(ffi.cast("intptr_t", user))].function


def keep_error(_kind: type, error: BaseException, traceback: Any) -> None:
    if running.calls[-1].error is None:
        running.calls[-1].error = error.with_traceback(traceback)


def view(pointer: Any, length: int) -> Reals:
    """The library's own memory, which no function of the user may see."""
    return np.frombuffer(ffi.buffer(pointer, 8 * length)) if length else np.empty(0)


@ffi.callback("fsiplate_warning_fn", onerror=keep_error)
def on_warning(_user: Any, text: Any) -> None:
    running.calls[-1].warnings.append(ffi.string(text).decode(errors="replace"))


@ffi.callback("fsiplate_interrupt_fn", error=1, onerror=keep_error)
def on_interrupt(_user: Any) -> int:
    """To run any Python at all lets it raise the KeyboardInterrupt of a Ctrl-C."""
    return running.calls[-1].error is not None


@ffi.callback("fsiplate_monitor_fn", error=1, onerror=keep_error)
def on_monitor(user: Any, iteration: int, residual: float) -> int:
    find(user)(iteration, residual)
    return 0


@ffi.callback("fsiplate_apply_fn", error=1, onerror=keep_error)
def on_apply(user: Any, columns: int, x: Any, rows: int, y: Any) -> int:
    view(y, rows)[:] = reals(find(user)(view(x, columns).copy())).reshape(rows)
    return 0


@ffi.callback("fsiplate_factory_fn", error=1, onerror=keep_error)
def on_factory(user: Any, step: float, inverse: Any) -> int:
    """The function gives a context, a shape and a product. The solver takes the new operator over."""
    context, shape, product = find(user)(step)
    return lib.fsiplate_operator_create(context._pointer, *shape, on_apply, product.user, inverse)


@ffi.callback("fsiplate_field_fn", error=1, onerror=keep_error)
def on_field(user: Any, time: float, count: int, points: Any, components: int, values: Any) -> int:
    results = find(user)(view(points, 3 * count).reshape(count, 3).T.copy(), time, components)
    view(values, count * components)[:] = results.T.ravel()
    return 0


def variables_of(function: Callable[..., Any], allowed: str, what: str) -> list[str]:
    """The arguments that it wants. It may have others, if they have defaults."""
    # SciPy's interpolants call their argument x, whatever it stands for.
    if type(function).__module__.startswith(("numpy", "scipy")) or inspect.isbuiltin(function):
        raise TypeError(f"{what} does not say what it depends on; wrap it, as in "
                        f"'lambda {allowed[-1]}: f({allowed[-1]})'")
    parameters = inspect.signature(function).parameters.values()
    wanted = [parameter.name for parameter in parameters if parameter.default is parameter.empty]
    for name in {parameter.name for parameter in parameters} & set("xyzt") - set(wanted):
        raise TypeError(f"{what} has a default for {name!r}; remove that, or rename it if it is a constant")
    if not wanted or not set(wanted) <= set(allowed):
        raise TypeError(f"{what} must be a function whose arguments are named from {', '.join(allowed)}, "
                        f"as in 'lambda {allowed[0]}: 2 * {allowed[0]}'; it has {wanted or 'none'}")
    return wanted


def spread(result: Any, components: int, count: int, what: str) -> Reals:
    """A row of `count` values for each component."""
    try:
        rows = [result] if components == 1 else list(result)
        return np.array([np.broadcast_to(reals(row), count) for row in rows]).reshape(components, count)
    except (TypeError, ValueError) as error:
        form = "a real number" if components == 1 else f"{components} components, each a real number"
        raise ValueError(f"{what} must give {form} or an array like x") from error


class Field(Callback):
    """Data as a function of place and time. `allowed` has the variables that it may depend on."""

    def __init__(self, data: Data, what: str, allowed: str = "xyzt") -> None:
        wanted = variables_of(data, allowed, what) if callable(data) else []
        constant = None if callable(data) else reals(data)

        def evaluate(points: Reals, time: float, components: int) -> Reals:
            known = {**dict(zip("xyz", points)), "t": time}
            result = data(**{name: known[name] for name in wanted}) if callable(data) else constant
            return spread(result, components, points.shape[1], what)

        super().__init__(evaluate)
        self.what, self.in_time = what, "t" in wanted
