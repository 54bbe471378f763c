"""The library's failures and warnings."""


class Error(Exception):
    """A failed call, with the library's message. Each kind is also the nearest built-in error."""


class InputError(Error, ValueError):
    """A bad argument, description or file content."""


class FileError(Error, OSError):
    """A file that could not be opened, read or written."""


class OutOfMemoryError(Error, MemoryError):
    """No more memory, or none under the context's limit."""


class SolverError(Error, ArithmeticError):
    """A singular matrix, or an iteration that did not converge."""


class ModelWarning(UserWarning):
    """A result that may be wrong, with the reason and the remedy."""


BY_STATUS: dict[str, type[Error]] = {
    "error_input": InputError, "error_callback": InputError, "error_file": FileError,
    "error_memory": OutOfMemoryError, "error_singular": SolverError, "error_convergence": SolverError,
}
