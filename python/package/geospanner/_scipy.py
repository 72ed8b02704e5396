"""To and from SciPy's sparse matrices, in which a stored zero is an edge of no length."""

from __future__ import annotations

from typing import Any

import numpy as np

from . import _core
from ._checks import Floats, Objects, Rows, flat_floats, flat_rows, need, numbers_of
from ._polygons import owners


def _lightest(ends: Objects, lengths: Objects) -> Rows:
    """The lightest of the edges with the same two ends, by ascending ends."""
    order = np.lexsort((lengths, ends[:, 1], ends[:, 0]))
    is_first = np.ones(len(order), dtype=bool)
    is_first[1:] = (ends[order[1:]] != ends[order[:-1]]).any(axis=1)
    return order[is_first]


def read(matrix: Any, directed: bool | None) -> tuple[Objects, Floats, bool]:
    """The ends and the lengths of the edges, and whether they are directed."""
    if not need("scipy.sparse").issparse(matrix):
        raise TypeError(f"expected a sparse matrix of SciPy, not {type(matrix).__name__}")
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"the matrix must be square, but its shape is {matrix.shape}")
    rows = matrix.tocsr(copy=True)
    rows.sum_duplicates()
    ends = np.column_stack([owners(flat_rows(rows.indptr)), rows.indices])
    lengths = flat_floats(numbers_of("the matrix", rows.data))
    if directed is None:
        back = _lightest(ends[:, ::-1], lengths)
        has_all_back = np.array_equal(ends[back, ::-1], ends)
        directed = not (has_all_back and np.array_equal(lengths[back], lengths))
    if directed:
        return ends, lengths, True
    # Of a length and NaN the length would be kept, and so hide the error.
    ends = np.sort(ends, axis=1)
    kept = _lightest(ends, np.where(np.isnan(lengths), -np.inf, lengths))
    return ends[kept], lengths[kept], False


def write(graph: _core.Graph) -> Any:
    sparse = need("scipy.sparse")
    lengths, columns, starts = graph.compressed_rows()
    # `csgraph` works on indices of 32 bits.
    index = np.int32 if len(lengths) < 2**31 else np.int64
    arrays = lengths, columns.astype(index, copy=False), starts.astype(index)
    return sparse.csr_array(arrays, (graph.node_count, graph.node_count))
