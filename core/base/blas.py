"""Matrix products that stay fast inside QGIS.

QGIS on Linux links GSL, whose unoptimized `cblas_*` functions are loaded first and so take the place of OpenBLAS's
under NumPy's `@`, which becomes ten times slower or more. GSL has no Fortran names, and those are what SciPy binds.
`scipy.linalg.blas` would hold the interpreter lock, so its functions are called through `cython_blas` instead.
"""

from __future__ import annotations

import ctypes
from typing import Any

import numpy as np
from scipy.linalg import cython_blas

_LEAST_WORK = 30_000  # multiplications that repay the cost of a call through ctypes


def _function(name: str) -> Any:
    """SciPy's `name`, or None unless it takes the 32-bit integers that `_multiply` passes."""
    capsule = cython_blas.__pyx_capi__[name]
    signature = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", ctypes.pythonapi))(capsule)
    if not signature.startswith(b"void (char *, char *, int *, int *, int *,"):
        return None
    address = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
        ("PyCapsule_GetPointer", ctypes.pythonapi)
    )
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 13)(address(capsule, signature))


_GEMM = {
    np.dtype(number): (function, ctypes.byref(number(1)), ctypes.byref(number(0)))
    for number, function in ((ctypes.c_float, _function("sgemm")), (ctypes.c_double, _function("dgemm")))
    if function is not None
}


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
    starts = [
        [array.ctypes.data]
        if array.ndim == 2
        else (array.ctypes.data + np.arange(len(array)) * array.strides[0]).tolist()
        for array in (left, right, result)
    ]
    for a, b, c in zip(*starts):
        gemm(right_flag, left_flag, columns, rows, inner, one, b, right_step, a, left_step, zero, c, columns)
