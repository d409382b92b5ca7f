"""Games given one to a row: check them, and number their labels."""

from collections.abc import Hashable, Iterable
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from .._solvers.pairs import BLOCK_ROWS
from ..errors import InputError
from . import Labels, as_floats, as_labels

Codes = NDArray[Any]


def coded_rows(
    winners: Iterable[Hashable],
    losers: Iterable[Hashable],
    weights: ArrayLike | None,
    ties: ArrayLike | None,
) -> tuple[Labels, Any, Any, Any, Any]:
    """Check rows of games. Return the labels, the positions of both sides, weights and ties."""
    first, second = _column(winners, "winners"), _column(losers, "losers")
    rows = len(first)
    if len(second) != rows:
        raise InputError(f"There are {rows} winners but {len(second)} losers; give one of each.")
    if rows == 0:
        raise InputError("There are no comparisons: the data has no rows.")
    counts = np.broadcast_to(1.0, rows) if weights is None else _weights(weights, rows)
    tied = None if ties is None else _mask(ties, rows)
    return *_encode(first, second), counts, tied


def _column(values: Iterable[Hashable], name: str) -> Any:
    if isinstance(values, pd.Series | pd.Index) and not isinstance(values, pd.MultiIndex):
        values = values.to_numpy() if isinstance(values.dtype, np.dtype) else values.array
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a sequence of labels, one per game; got {values!r}.")
    if getattr(values, "ndim", 1) != 1:
        raise InputError(f"{name} must be one column of labels, not a table.")
    if isinstance(values, np.ndarray | pd.api.extensions.ExtensionArray):
        return values
    return as_labels(values)


def _weights(weights: ArrayLike, rows: int) -> NDArray[np.float64]:
    counts = as_floats(weights, "weights")
    if counts.shape != (rows,):
        raise InputError(f"weights must hold {rows} numbers, one per row; got {counts.shape}.")
    if len(bad := np.flatnonzero(~(np.isfinite(counts) & (counts >= 0)))):
        raise InputError(
            f"weights[{bad[0]}] is {counts[bad[0]]}, but a count must be finite and not "
            "negative. Correct or remove that row."
        )
    return counts


def _mask(ties: ArrayLike, rows: int) -> NDArray[np.bool_]:
    mask = np.asarray(ties)
    if mask.shape != (rows,) or pd.isna(mask).any() or not np.isin(mask, (0, 1)).all():
        raise InputError(f"ties must be a mask: {rows} values, each True or False.")
    return mask.astype(bool, copy=False)


def _encode(winners: Any, losers: Any) -> tuple[Labels, Codes, Codes]:
    if all(isinstance(c, np.ndarray) and c.dtype.kind in "iu" for c in (winners, losers)):
        low = min(winners.min(), losers.min())
        high = int(max(winners.max(), losers.max()))
        if low >= 0 and high <= 2 * len(winners):
            # Small integers index a table directly, which is far quicker than hashing.
            present = np.zeros(high + 1, bool)
            present[winners] = present[losers] = True
            if present.all():
                return as_labels(np.arange(high + 1)), winners, losers
            code = (np.cumsum(present) - 1).astype(np.min_scalar_type(-high - 1))
            return as_labels(np.flatnonzero(present)), code[winners], code[losers]

    blocks = [
        _factorize(column[start : start + BLOCK_ROWS], name, start)
        for name, column in (("winners", winners), ("losers", losers))
        for start in range(0, len(column), BLOCK_ROWS)
    ]
    code, labels = pd.factorize(np.concatenate([seen for _, seen in blocks]))
    with suppress(TypeError):
        ranking = np.argsort(labels, kind="stable")
        code, labels = np.argsort(ranking)[code], labels[ranking]
    code = code.astype(np.min_scalar_type(-len(labels)))
    tables = np.split(code, np.cumsum([len(seen) for _, seen in blocks])[:-1])
    codes = np.concatenate([table[local] for table, (local, _) in zip(tables, blocks, strict=True)])
    return labels, codes[: len(winners)], codes[len(winners) :]


def _factorize(block: Any, name: str, start: int) -> tuple[Codes, Labels]:
    try:
        codes, seen = pd.factorize(block)
    except TypeError as error:
        raise InputError(
            f"Labels must be hashable, such as strings or numbers ({error})."
        ) from None
    if codes.min() < 0:
        raise InputError(f"{name}[{start + codes.argmin()}] is missing. Name it or remove the row.")
    return codes.astype(np.min_scalar_type(len(seen))), as_labels(np.asarray(seen))
