"""The library's operators as SciPy's, SciPy's as the library's, and GMRES on either."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_matrix, issparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from .callbacks import Callback, on_apply, on_monitor
from .context import OUT, Context, Handle, default_context
from .library import Reals, integers, reals, sized, with_shape

# Hears the number of an iteration and its residual. To stop, it raises an exception.
Monitor = Callable[[int, float], object]


class Operator(Handle, LinearOperator):
    """A linear map of the library, which SciPy's solvers take as it is.

    The constructor makes one from a sparse matrix, an array or a LinearOperator.
    """

    shape: tuple[int, int]
    dtype: Any

    def __init__(self, matrix: Any, *, context: Context = default_context) -> None:
        if issparse(matrix) or isinstance(matrix, np.ndarray):
            rows = csr_matrix(matrix)
            starts = with_shape(integers(rows.indptr), (rows.shape[0] + 1,), "indptr")
            values = with_shape(reals(rows.data), rows.indices.shape, "data")
            self._own(context, context._call("operator_create_csr", context, *rows.shape, starts,
                                             *sized(integers(rows.indices)), values, OUT))
        else:
            product = Callback(aslinearoperator(matrix).matvec)
            self._own(context, context._call("operator_create", context, *matrix.shape, on_apply,
                                             product.user, OUT), product)

    def _own(self, context: Context, pointer: Any, *needs: object) -> None:
        super()._own(context, pointer, *needs)
        rows, columns, self._entries = self._call("operator_get_size", OUT, OUT, OUT)
        LinearOperator.__init__(self, np.float64, (rows, columns))

    def _matvec(self, x: Any) -> Any:
        if np.iscomplexobj(x):
            return self._matvec(x.real) + 1j * self._matvec(x.imag)
        y = np.empty(self.shape[0])
        self._call("operator_apply", *sized(reals(x)), *sized(y))
        return y

    def _rmatvec(self, y: Any) -> Any:
        return self._derive(Operator, "operator_transpose")._matvec(y)

    def tocsr(self) -> csr_matrix:
        """The entries of an operator that is assembled."""
        count = max(self._entries, 0)
        starts, indices, values = np.empty(self.shape[0] + 1, np.int64), np.empty(count,
                                                                                  np.int64), np.empty(count)
        self._call("operator_get_csr", *sized(starts), *sized(indices), values)
        return csr_matrix((values, indices, starts), shape=self.shape)

    def factorize(self, kind: str = "lu") -> "Operator":
        """The inverse of an assembled operator, by "lu" or "cholesky"."""
        return self._derive(Operator, "operator_factorize", kind)


class Gmres(Handle):
    """Restarted GMRES for `operator`, with a `preconditioner` on the "left", "right" or "flexible" side.

    Both are anything that Operator takes. The options are those of configure().
    """

    def __init__(self, operator: Any, preconditioner: Any = None, *, side: str = "left",
                 context: Context | None = None, **options: Any) -> None:
        context = context or (operator.context if isinstance(operator, Operator) else default_context)
        pair = [given if given is None or isinstance(given, Operator) else Operator(given, context=context)
                for given in (operator, preconditioner)]
        self._own(context, context._call("gmres_create", context, OUT), *pair)
        self._call("gmres_set_operators", *pair, side)
        self.configure(**options)

    def configure(self, *, tolerance: float | None = None, max_iterations: int | None = None,
                  restart: int | None = None, recycling: int | None = None,
                  monitor: Monitor | None = None) -> None:
        """Changes those that are given. `recycling` counts the earlier solutions to start from."""
        for name, value in (("tolerance", tolerance), ("max_iterations", max_iterations),
                            ("restart", restart), ("recycling", recycling)):
            if value is not None:
                self._call("gmres_set_" + name, value)
        if monitor is not None:
            self._call("gmres_set_monitor", on_monitor, self._keep(monitor))

    def solve(self, b: ArrayLike, guess: ArrayLike | None = None) -> Reals:
        side = with_shape(reals(b), (-1,), "b")
        x = np.zeros_like(side) if guess is None else with_shape(reals(guess), side.shape, "guess")
        self._call("gmres_solve", *sized(side), x)
        return x

    @property
    def iterations(self) -> int:
        """Of the last solve."""
        return self._call("gmres_get_result", None, OUT, None)

    @property
    def residuals(self) -> Reals:
        """The relative residual at the start of the last solve, and after each iteration."""
        history = np.empty(self.iterations + 1)
        self._call("gmres_get_history", *sized(history))
        return history
