"""Matrix products and factors that stay fast inside QGIS, by calling SciPy's BLAS and LAPACK.

Some installers for Windows build NumPy without either. And QGIS on Linux links GSL, whose unoptimized `cblas_*`
functions take the place of OpenBLAS's under NumPy's `@`, which becomes ten times slower or more. GSL has no Fortran
names, and those are what SciPy binds. `scipy.linalg.blas` would hold the interpreter lock, so its functions are
called through `cython_blas` instead.
"""

from __future__ import annotations

import ctypes
import re
from typing import Any

import numpy as np
from scipy.linalg import cython_blas, cython_lapack

_LEAST_FACTORED = 40  # rows; NumPy factors smaller matrices as fast without LAPACK, and many in one call
_LEAST_WORK = 30_000  # multiplications that repay the cost of a call through ctypes


def _function(name: str, module: Any = cython_blas) -> Any:
    """SciPy's `name`, or None unless it takes the 32-bit integers that are passed here."""
    capsule = module.__pyx_capi__[name]
    signature = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", ctypes.pythonapi))(capsule)
    if not re.match(rb"void \((char \*, )+int \*,", signature):
        return None
    address = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
        ("PyCapsule_GetPointer", ctypes.pythonapi)
    )
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * signature.count(b"*"))(address(capsule, signature))


_GEMM = {
    np.dtype(number): (function, ctypes.byref(number(1)), ctypes.byref(number(0)))
    for number, function in ((ctypes.c_float, _function("sgemm")), (ctypes.c_double, _function("dgemm")))
    if function is not None
}
_POTRF, _TRSM = _function("dpotrf", cython_lapack), _function("dtrsm")


def product(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """`left @ right`, for two matrices or two equally long stacks of them."""
    if not (
        left.ndim == right.ndim in (2, 3)
        and left.shape[:-2] == right.shape[:-2]
        and left.shape[-1] == right.shape[-2]
        and left.shape[-2] * left.shape[-1] * right.shape[-1] >= _LEAST_WORK
        and (dtype := np.result_type(left, right)) in _GEMM
    ):
        return left @ right
    result = np.empty((*left.shape[:-1], right.shape[-1]), dtype)
    if result.size:
        _multiply(left.astype(dtype, copy=False), right.astype(dtype, copy=False), result)
    return result


def _layout(matrices: np.ndarray) -> tuple[np.ndarray, bytes, int]:
    """The matrices as BLAS can read them, whether they are stored transposed, and their leading dimension."""
    for flag, (outer, inner) in ((b"N", (-2, -1)), (b"T", (-1, -2))):
        leading, rest = divmod(matrices.strides[outer], matrices.itemsize)
        if matrices.strides[inner] == matrices.itemsize and not rest and matrices.shape[inner] <= leading < 2**31:
            return matrices, flag, leading
    return np.ascontiguousarray(matrices), b"N", matrices.shape[-1]


def _multiply(left: np.ndarray, right: np.ndarray, result: np.ndarray) -> None:
    """Fortran sees each C-ordered matrix as its transpose, so it is asked for `right.T @ left.T`."""
    gemm, one, zero = _GEMM[result.dtype]
    left, left_flag, left_leading = _layout(left)
    right, right_flag, right_leading = _layout(right)
    rows, columns, inner, left_step, right_step = (
        ctypes.byref(ctypes.c_int(size)) for size in (*result.shape[-2:], left.shape[-1], left_leading, right_leading)
    )
    for a, b, c in zip(*map(_addresses, (left, right, result))):
        gemm(right_flag, left_flag, columns, rows, inner, one, b, right_step, a, left_step, zero, c, columns)


def _addresses(matrices: np.ndarray) -> list[int]:
    first = matrices.ctypes.data
    return [first] if matrices.ndim == 2 else [first + index * matrices.strides[0] for index in range(len(matrices))]


def lower_factors(matrices: np.ndarray) -> np.ndarray:
    """`np.linalg.cholesky`, for a matrix or a stack of them."""
    size = matrices.shape[-1]
    if size < _LEAST_FACTORED or _POTRF is None or matrices.ndim > 3 or matrices.dtype != np.float64:
        return np.linalg.cholesky(matrices)
    lower = np.multiply(matrices, np.tri(size, dtype=bool), order="C")
    order, failed = ctypes.byref(ctypes.c_int(size)), ctypes.c_int()
    for address in _addresses(lower):
        _POTRF(b"U", order, address, order, ctypes.byref(failed))
        if failed.value:
            raise np.linalg.LinAlgError("not positive definite")
    return lower


def factor_in_place(matrix: np.ndarray) -> bool:
    """Replace the lower half of a C-ordered Float64 `matrix` by its Cholesky factor.

    Returns false if that fails, and the matrix is then spoilt.
    """
    if _POTRF is None or not matrix.size:
        return False
    order, failed = ctypes.byref(ctypes.c_int(len(matrix))), ctypes.c_int()
    _POTRF(b"U", order, matrix.ctypes.data, order, ctypes.byref(failed))
    return not failed.value


def divided(right: np.ndarray, lower: np.ndarray, transposed: bool = False) -> np.ndarray:
    """`right @ inverse(lower)`, or of its transpose, for Float64 matrices or equally long stacks of them."""
    if _TRSM is None:
        return np.linalg.solve(lower if transposed else lower.swapaxes(-1, -2), right.swapaxes(-1, -2)).swapaxes(-1, -2)
    result, (lower, flag, leading) = np.array(right, dtype=float, order="C"), _layout(lower)
    columns, rows, step = (ctypes.byref(ctypes.c_int(size)) for size in (*result.shape[-2:], leading))
    # Fortran sees the transposes, so it divides from the left.
    triangle, turn = b"U" if flag == b"N" else b"L", b"T" if transposed == (flag == b"N") else b"N"
    one = ctypes.byref(ctypes.c_double(1))
    for a, b in zip(_addresses(lower), _addresses(result)) if result.size else ():
        _TRSM(b"L", triangle, turn, b"N", rows, columns, one, a, step, b, rows)
    return result


def regress_in_place(matrix: np.ndarray, known: int) -> bool:
    """Factor a C-ordered Float64 covariance `matrix`, and regress its last variables on the first `known` ones.

    Only its lower half is read. That becomes the Cholesky factor, but for the block below the known variables,
    which becomes the weights. Returns false if that fails, and the matrix is then spoilt.
    """
    if _TRSM is None or not 0 < known < len(matrix) or not factor_in_place(matrix):
        return False
    order, columns, rows = (ctypes.byref(ctypes.c_int(size)) for size in (len(matrix), known, len(matrix) - known))
    one, below = ctypes.byref(ctypes.c_double(1)), matrix[known:].ctypes.data
    _TRSM(b"L", b"U", b"N", b"N", columns, rows, one, matrix.ctypes.data, order, below, order)
    return True
