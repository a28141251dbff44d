"""From lists, arrays, Series and frames to NumPy arrays, with every number and every gap kept."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tupik._native import InputError

# Whole numbers below this are exact as floats.
EXACT = 2**53
_PLAIN = (int, float, np.integer)
# How the values that forbid a link print, in lower case.
_NO_LINK = frozenset({"none", "nan", "<na>", "nat", "inf", "infinity"})


def to_array(values: Any, what: str) -> NDArray[Any]:
    """An array in which integers stay exact and short floats short, and what is masked is None."""
    if isinstance(values, np.ma.MaskedArray):
        return _with_gaps(np.asarray(values.data), np.ma.getmaskarray(values))
    if hasattr(values, "columns"):
        return _frame(values, what)
    if hasattr(values, "null_count") and hasattr(values, "to_list"):
        return _polars_column(values)
    if hasattr(values, "isna") and not isinstance(values.dtype, np.dtype):
        return _nullable_column(values)
    if not isinstance(values, list | tuple):
        return np.asarray(values)
    if all(issubclass(kind, _PLAIN) for kind in set(map(type, values))):
        array = np.asarray(values)
        return np.array(values, dtype=object) if array.dtype.kind == "f" and _is_large(array) else array
    return stack([to_array(item, what) for item in values], what)


def row(values: Any, what: str) -> NDArray[Any]:
    """An array of costs, in which the gaps of a sparse Series are None and not zeros."""
    sparse = getattr(values, "array", None)
    if sparse is None or not hasattr(sparse, "sp_index") or sparse.dtype.fill_value not in (0, False):
        return to_array(values, what)
    gaps = np.ones(len(sparse), dtype=bool)
    gaps[sparse.sp_index.to_int_index().indices] = False
    return _with_gaps(np.asarray(sparse), gaps)


def stack(rows: Sequence[NDArray[Any]], what: str) -> NDArray[Any]:
    """Arrays of one shape as the rows of another."""
    if len({row.shape for row in rows}) > 1:
        raise InputError(f"the rows of {what} differ in length")
    kinds = {row.dtype for row in rows}
    if len(kinds) == 1 or (kinds <= {np.dtype(np.int64), np.dtype(np.float64)} and not any(map(_is_large, rows))):
        return np.array(rows)
    return np.array([_boxed(row).tolist() for row in rows], dtype=object)


def flatten(array: NDArray[Any]) -> object:
    """An array as the native `FlatArray`: packed 64-bit items where that loses nothing, and otherwise text."""
    if array.dtype.kind in "bi" or (array.dtype.kind == "u" and array.itemsize < 8):
        return False, array.astype(np.int64, copy=False).tobytes()
    if array.dtype == np.float64:
        return True, array.tobytes()
    # Shorter floats too: as text, 0.1 stays one tenth.
    return [str(item) for item in array.ravel()]


def to_texts(array: NDArray[Any], decimal: str) -> list[str]:
    """The items of a vector as they print, with this decimal mark."""
    # As Python's own numbers they print faster, but a short float would gain digits.
    items = array.tolist() if array.dtype == np.float64 or array.dtype.kind in "iu" else array
    texts = [str(item) for item in (array.astype(int) if array.dtype == bool else items)]
    return texts if decimal == "." else [text.replace(".", decimal) for text in texts]


def are_links(costs: NDArray[Any]) -> NDArray[np.bool_]:
    """For each cost of a vector, whether it is other than None, NaN and inf, which forbid a link."""
    if costs.dtype.kind in "biuf":
        return np.asarray(costs < np.inf)
    return np.array([str(cost).lower() not in _NO_LINK for cost in costs], dtype=bool)


def count_nan(array: NDArray[Any]) -> int:
    """How many items are NaN."""
    if array.dtype.kind == "O":
        return sum(isinstance(item, float | np.floating) and bool(item != item) for item in array.flat)
    return int(np.count_nonzero(np.isnan(array))) if array.dtype.kind == "f" else 0


def _is_large(array: NDArray[Any]) -> bool:
    return bool(np.abs(array[np.isfinite(array)]).max(initial=0) >= EXACT)


def _boxed(array: NDArray[Any]) -> NDArray[Any]:
    """A copy as objects. `astype` would widen a short float, and so give it other digits."""
    if array.dtype.kind in "mM" or (array.dtype.kind == "f" and array.itemsize < 8):
        return np.fromiter(array.flat, dtype=object, count=array.size).reshape(array.shape)
    return array.astype(object)


def _with_gaps(array: NDArray[Any], gaps: NDArray[Any]) -> NDArray[Any]:
    if gaps.any():
        array = _boxed(array)
        array[gaps] = None
    return array


def _frame(frame: Any, what: str) -> NDArray[Any]:
    """The values of a frame, taken column by column unless all are of one plain type."""
    if not hasattr(frame, "iloc"):
        if not hasattr(frame, "get_columns"):
            raise InputError(f"{what} is a kind of table that is not known; pass a pandas or polars frame")
        return stack([row(column, what) for column in frame.get_columns()], what).T
    if len(set(frame.dtypes)) == 1 and isinstance(frame.dtypes.iloc[0], np.dtype):
        return np.asarray(frame)
    return stack([row(column, what) for _, column in frame.items()], what).T


def _polars_column(column: Any) -> NDArray[Any]:
    if not column.dtype.is_float():
        items = column.to_list()
        return np.array(items, dtype=None if column.dtype.is_integer() and None not in items else object)
    return _with_gaps(column.to_numpy(), column.is_null().to_numpy())


def _nullable_column(column: Any) -> NDArray[Any]:
    plain = getattr(column.dtype, "numpy_dtype", None)
    if plain is None or plain.kind not in "biuf":
        return np.asarray(column)
    return _with_gaps(column.to_numpy(dtype=plain, na_value=0), np.asarray(column.isna()))
