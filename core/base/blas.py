"""Matrix products and factors that stay fast inside QGIS, by calling SciPy's BLAS and LAPACK.

Some installers for Windows build NumPy without either. And QGIS on Linux links GSL, whose unoptimized `cblas_*`
functions take the place of OpenBLAS's under NumPy's `@`, which becomes ten times slower or more. GSL has no Fortran
names, and those are what SciPy binds. `scipy.linalg.blas` would hold the interpreter lock, so its functions are
called through `cython_blas` and ctypes instead.

Fortran takes every argument by its address, and stores a matrix column by column. So it sees a C-ordered matrix as
its transpose: a lower triangle is the upper one, and factors stand in reverse order. A *stack* is an array
`(count, rows, columns)` of matrices, which are treated one by one.
"""

from __future__ import annotations

import ctypes
import re
from typing import Any

import numpy as np
from scipy.linalg import cython_blas, cython_lapack

# Both are judgements.
_LEAST_FACTORED = 40  # rows; NumPy factors smaller matrices as fast without LAPACK, and many in one call
_LEAST_WORK = 30_000  # multiplications that repay the cost of a call through ctypes

# Cython exports a function as a capsule, which holds its address under its C signature as a name.
_capsule_name = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", ctypes.pythonapi))
_capsule_address = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


def _fortran_routine(name: str, module: Any = cython_blas) -> Any:
    """Return the routine `name` of one of SciPy's Cython modules, as a function whose arguments are all addresses.

    Return `None` unless it takes the 32-bit integers that are passed here. The callers then do without it.
    """
    capsule = module.__pyx_capi__[name]
    signature = _capsule_name(capsule)
    if not re.match(rb"void \((char \*, )+int \*,", signature):
        return None
    argument_types = [ctypes.c_void_p] * signature.count(b"*")
    prototype = ctypes.CFUNCTYPE(None, *argument_types)
    return prototype(_capsule_address(capsule, signature))


def _product_routines() -> dict[np.dtype, tuple[Any, Any, Any]]:
    """Return, for Float32 and Float64, BLAS's matrix product and the addresses of a 1 and a 0 of that type."""
    routines: dict[np.dtype, tuple[Any, Any, Any]] = {}
    for number_type, name in ((ctypes.c_float, "sgemm"), (ctypes.c_double, "dgemm")):
        routine = _fortran_routine(name)
        if routine is not None:
            routines[np.dtype(number_type)] = (routine, ctypes.byref(number_type(1)), ctypes.byref(number_type(0)))
    return routines


_GEMM = _product_routines()  # C = alpha A B + beta C
_POTRF = _fortran_routine("dpotrf", cython_lapack)  # Cholesky's factor, in place
_TRSM = _fortran_routine("dtrsm")  # B = alpha inverse(A) B, for a triangular A


def _int_address(number: int) -> Any:
    """Return the address of a 32-bit copy of `number`, which is how Fortran takes an integer."""
    return ctypes.byref(ctypes.c_int(number))


def product(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Return `left @ right`.

    Two large matrices of floats, or two equally long stacks of them, go to SciPy's BLAS. All else is left to NumPy.
    """
    shapes_suit_blas = (
        left.ndim == right.ndim
        and left.ndim in (2, 3)
        and left.shape[:-2] == right.shape[:-2]
        and left.shape[-1] == right.shape[-2]
    )
    if not shapes_suit_blas or left.shape[-2] * left.shape[-1] * right.shape[-1] < _LEAST_WORK:
        return left @ right
    dtype = np.result_type(left, right)
    if dtype not in _GEMM:
        return left @ right
    result = np.empty((*left.shape[:-1], right.shape[-1]), dtype)
    if result.size:
        _multiply(left.astype(dtype, copy=False), right.astype(dtype, copy=False), result)
    return result


def _layout(matrices: np.ndarray) -> tuple[np.ndarray, bytes, int]:
    """Return a matrix or a stack as BLAS can read it, with a flag for its storage, and its leading dimension.

    The flag is `N` if each row lies together in memory, and `T` if each column does. The leading dimension is the
    number of elements from one such row or column to the next. If neither layout holds, a C-ordered copy is made.
    """
    for flag, outer_axis, inner_axis in ((b"N", -2, -1), (b"T", -1, -2)):
        leading, spare_bytes = divmod(matrices.strides[outer_axis], matrices.itemsize)
        lies_together = matrices.strides[inner_axis] == matrices.itemsize
        if lies_together and not spare_bytes and matrices.shape[inner_axis] <= leading < 2**31:
            return matrices, flag, leading
    return np.ascontiguousarray(matrices), b"N", matrices.shape[-1]


def _multiply(left: np.ndarray, right: np.ndarray, result: np.ndarray) -> None:
    """Write `left @ right` into the C-ordered `result`. All three are matrices or stacks, of one type of float.

    Fortran sees each C-ordered matrix as its transpose, so it is asked for `right.T @ left.T`.
    """
    gemm, alpha, beta = _GEMM[result.dtype]
    left, left_flag, left_leading = _layout(left)
    right, right_flag, right_leading = _layout(right)
    rows = _int_address(result.shape[-2])
    columns = _int_address(result.shape[-1])
    terms = _int_address(left.shape[-1])  # of each sum
    left_step = _int_address(left_leading)
    right_step = _int_address(right_leading)
    for a, b, c in zip(_addresses(left), _addresses(right), _addresses(result)):
        gemm(right_flag, left_flag, columns, rows, terms, alpha, b, right_step, a, left_step, beta, c, columns)


def _addresses(matrices: np.ndarray) -> list[int]:
    """Return the address in memory of each matrix of a stack, or a list of one address for a single matrix."""
    start = matrices.ctypes.data
    if matrices.ndim == 2:
        return [start]
    return [start + index * matrices.strides[0] for index in range(len(matrices))]


def lower_factors(matrices: np.ndarray) -> np.ndarray:
    """Return the lower triangular L with `L @ L.T == matrix`, for a matrix or for each of a stack.

    As `np.linalg.cholesky`, it reads only the lower half, and raises `LinAlgError` unless that is positive definite.
    """
    size = matrices.shape[-1]
    if size < _LEAST_FACTORED or _POTRF is None or matrices.ndim > 3 or matrices.dtype != np.float64:
        return np.linalg.cholesky(matrices)
    lower = np.multiply(matrices, np.tri(size, dtype=bool), order="C")  # a copy with zeros above the diagonal
    order = _int_address(size)
    error_code = ctypes.c_int()
    for address in _addresses(lower):
        _POTRF(b"U", order, address, order, ctypes.byref(error_code))
        if error_code.value:
            raise np.linalg.LinAlgError("not positive definite")
    return lower


def factor_in_place(matrix: np.ndarray) -> bool:
    """Replace the lower half of a C-ordered Float64 `matrix` by its Cholesky factor, and return whether that worked.

    It fails if the matrix is empty or not positive definite, or if LAPACK cannot be called. The matrix may then be
    spoilt. Its upper half is never touched.
    """
    if _POTRF is None or not matrix.size:
        return False
    order = _int_address(len(matrix))
    error_code = ctypes.c_int()
    _POTRF(b"U", order, matrix.ctypes.data, order, ctypes.byref(error_code))
    return not error_code.value


def divide_by_triangular(right: np.ndarray, lower: np.ndarray, transposed: bool = False) -> np.ndarray:
    """Return `right @ inverse(lower)`, or if `transposed` then `right @ inverse(lower.T)`, by substitution.

    `right` is `(m, n)` and `lower` is a lower triangular Float64 `(n, n)`, or both are equally long stacks.
    """
    if _TRSM is None:
        system = lower if transposed else lower.swapaxes(-1, -2)
        return np.linalg.solve(system, right.swapaxes(-1, -2)).swapaxes(-1, -2)
    result = np.array(right, dtype=float, order="C")  # a copy, which BLAS overwrites
    if not result.size:
        return result

    # Fortran sees the transposes, so it divides from the left.
    lower, flag, leading = _layout(lower)
    is_stored_by_rows = flag == b"N"
    triangle = b"U" if is_stored_by_rows else b"L"
    operation = b"T" if transposed == is_stored_by_rows else b"N"
    rows = _int_address(result.shape[-2])
    columns = _int_address(result.shape[-1])
    lower_step = _int_address(leading)
    alpha = ctypes.byref(ctypes.c_double(1))
    for a, b in zip(_addresses(lower), _addresses(result)):
        _TRSM(b"L", triangle, operation, b"N", columns, rows, alpha, a, lower_step, b, columns)
    return result


def regress_in_place(matrix: np.ndarray, known_count: int) -> bool:
    """Factor a C-ordered Float64 covariance `matrix`, and regress its last variables on the first `known_count`.

    Only its lower half is read. With the known variables as block 1, its Cholesky factor is [[L11, 0], [L21, L22]].
    The lower half becomes that factor, but for L21, which becomes the simple kriging weights L21 L11⁻¹ = C21 C11⁻¹.
    L22 is the factor of the last variables' covariance given the known ones.

    Return whether that worked. If not, the matrix may be spoilt. Neither block may be empty.
    """
    if _TRSM is None or not 0 < known_count < len(matrix):
        return False
    if not factor_in_place(matrix):
        return False
    step = _int_address(len(matrix))
    rows = _int_address(len(matrix) - known_count)
    columns = _int_address(known_count)
    alpha = ctypes.byref(ctypes.c_double(1))
    weights_address = matrix[known_count:].ctypes.data
    _TRSM(b"L", b"U", b"N", b"N", columns, rows, alpha, matrix.ctypes.data, step, weights_address, step)
    return True
