"""Contexts, handles, and the one way in which the library is called."""

import inspect
import multiprocessing
import os
import threading
import warnings
import weakref
from collections.abc import Callable
from typing import Any, NoReturn, TypeVar

from .callbacks import Call, Callback, on_interrupt, on_warning, running
from .errors import BY_STATUS, Error, ModelWarning
from .library import READ_ONLY, ffi, from_c, lib, names, to_c

# Stands in a call for a result that the library hands out.
OUT = object()

# What a callback may call, beside the functions that change nothing. These guard themselves.
REENTRANT = READ_ONLY | {
    "operator_apply", "gmres_solve", "problem_get_space", "problem_find_point", "problem_get_offset",
    "problem_create_operator", "operator_create", "operator_create_csr", "operator_factorize",
    "operator_transpose", "solver_get_operator"}
MAX_DEPTH = 20

contexts: "weakref.WeakSet[Context]" = weakref.WeakSet()


def warn(text: str) -> None:
    """Blames the first caller outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, ModelWarning, level)


class Context:
    """The threads and memory of a simulation, which `threads` and `memory` (in bytes) limit.

    Objects of one context work together, and one at a time. To run simulations in several Python
    threads at once, give the mesh of each a context of its own.
    """

    def __init__(self, *, threads: int | None = None, memory: float | None = None) -> None:
        self._lock = threading.RLock()
        self._is_lost = False
        self._garbage: list[tuple[Any, Any]] = []
        created = ffi.new("fsiplate_context **")
        if lib.fsiplate_context_create(created) != 0:
            raise MemoryError("cannot create a context")
        self._pointer = ffi.gc(created[0], lib.fsiplate_context_destroy)
        contexts.add(self)
        self._call("context_set_warning_handler", self, on_warning, None)
        self._call("context_set_interrupt_handler", self, on_interrupt, None)
        if threads is not None:
            self.threads = threads
        if memory is not None:
            self._call("context_set_memory_limit", self, int(memory))

    @property
    def threads(self) -> int:
        return self._call("context_get_threads", self, OUT)

    @threads.setter
    def threads(self, count: int) -> None:
        self._call("context_set_threads", self, count)

    def usage(self) -> dict[str, tuple[float, int]]:
        """The seconds so far, and the peak bytes, of each activity."""
        return {name: self._call("context_get_usage", self, name, OUT, OUT)
                for name in names(ffi.typeof("fsiplate_activity"))}

    def _is_busy(self) -> bool:
        return any(call.context is self for call in running.calls)

    def _call(self, name: str, *arguments: Any) -> Any:
        """Calls fsiplate_NAME, and gives the result for each OUT: one alone, or a tuple."""
        if (self._is_busy() and name not in REENTRANT) or len(running.calls) >= MAX_DEPTH:
            raise Error(f"a callback may read results, but it cannot call fsiplate_{name} here")
        if self._is_lost:
            raise Error("this process was forked while another thread was using the context; "
                        "use a new Context, or multiprocessing's 'spawn' method")
        function = getattr(lib, "fsiplate_" + name)
        kinds = ffi.typeof(function).args
        converted = [ffi.new(kind) if value is OUT else to_c(kind, value)
                     for kind, value in zip(kinds, arguments, strict=True)]
        call, depth = Call(self), len(running.calls)
        with self._lock:
            try:
                running.calls.append(call)
                status = function(*converted)
            finally:
                del running.calls[depth:]
            results = [self._take(kind.item, result[0])
                       for kind, value, result in zip(kinds, arguments, converted)
                       if value is OUT and status == 0]
            if status != 0 and call.error is None:
                call.error = BY_STATUS.get(from_c(ffi.typeof(function).result, status), Error)(
                    ffi.string(lib.fsiplate_context_get_message(self._pointer)).decode(errors="replace"))
        self._collect()
        for text in call.warnings:
            warn(text)
        if call.error is not None:
            raise call.error
        return results[0] if len(results) == 1 else tuple(results)

    def _take(self, kind: Any, value: Any) -> Any:
        if kind.kind != "pointer" or kind.item.kind != "struct":
            return from_c(kind, value)
        destroy = getattr(lib, kind.item.cname.removeprefix("struct ") + "_destroy")
        return ffi.gc(value, lambda pointer: self._collect((destroy, pointer)))

    def _collect(self, *garbage: tuple[Any, Any]) -> None:
        """Python frees objects in any thread and at any time, so they wait for an idle context."""
        self._garbage.extend(garbage)
        if self._garbage and not self._is_busy() and self._lock.acquire(blocking=False):
            try:
                while True:
                    destroy, pointer = self._garbage.pop()
                    destroy(pointer)
            except IndexError:
                pass
            finally:
                self._lock.release()


Self = TypeVar("Self", bound="Handle")


class Handle:
    """One reference to an object of the library, with the Python objects that its callbacks need."""

    context: Context

    def __setattr__(self, name: str, value: object) -> None:
        """To assign to what is no setting would change nothing, and go unnoticed."""
        if not (name.startswith("_") or hasattr(type(self), name)
                or any(name in inspect.get_annotations(kind) for kind in type(self).__mro__)):
            raise AttributeError(
                f"a {type(self).__name__} has no setting {name!r}; give it when you make one")
        super().__setattr__(name, value)

    def _own(self, context: Context, pointer: Any, *needs: object) -> None:
        self.context, self._pointer, self._needs = context, pointer, list(needs)

    def _keep(self, function: Callable[..., Any]) -> Any:
        """The `user` pointer of a function that the library may call for as long as this lives."""
        callback = Callback(function)
        self._needs.append(callback)
        return callback.user

    def _create(self, parent: "Handle", name: str, *arguments: Any) -> None:
        """Becomes what fsiplate_NAME makes of `parent`."""
        if not isinstance(parent, Handle):
            raise TypeError(f"a {type(self).__name__} cannot be made from {type(parent).__name__}")
        self._own(parent.context, parent._call(name, *arguments, OUT), parent)

    def _derive(self, kind: type[Self], name: str, *arguments: Any) -> Self:
        child = kind.__new__(kind)
        child._create(self, name, *arguments)
        return child

    def _call(self, name: str, *arguments: Any) -> Any:
        return self.context._call(name, self, *arguments)

    def __reduce_ex__(self, _protocol: object) -> NoReturn:
        raise TypeError(f"a {type(self).__name__} cannot be copied or pickled; in a sweep, build it in "
                        "the worker, and return numbers or arrays")


def limit_worker() -> None:
    """Workers that each took all cores would slow each other down several times."""
    if "OMP_NUM_THREADS" not in os.environ:
        default_context.threads = 1


def enter_child() -> None:
    """A context that another thread was using is half changed, and that thread is not in the child."""
    for context in contexts:
        context._is_lost = not context._lock.acquire(blocking=False)
        if not context._is_lost:
            context._lock.release()
    if not default_context._is_lost and not default_context._is_busy():
        limit_worker()


default_context = Context()
os.register_at_fork(after_in_child=enter_child)
if multiprocessing.current_process().name != "MainProcess":
    limit_worker()
