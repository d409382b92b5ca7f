"""The fit's own sweep, asynchronous at alpha = 0, laid out to stay within the cache.

The objects are cut into bands, and a tile holds the wins of one band over another. A tile
needs only those two bands' strengths, and serves winners and losers alike, so the table is
never transposed and each count is stored once.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from . import Floats, Indices
from .compiling import Loop, prepared
from .pairs import indices

# A band has 2**14 objects: two bands' strengths and one band's sums take half a megabyte.
BAND_BITS = 14

#: Winners and losers, counted from the first object of their band, and their numbers of wins.
Games = tuple[NDArray[np.uint16], NDArray[np.uint16], Floats]
#: A table in compressed rows: their starts, the columns and the counts.
Rows = tuple[Indices, Indices, Floats]


def untiled_sweep(wins: sparse.csr_array, visits: int) -> Loop:
    """Return the sweep with all objects in one band. It updates strengths in place."""
    none, games = np.zeros((1, 1), np.int32), (*np.empty((2, 0), np.uint16), np.empty(0))
    return prepared(_sweep, visits, wins.shape[0], none, none, games, _both_ways(wins))


def tiled_sweep(wins: sparse.csr_array, visits: int, bits: int = BAND_BITS) -> Loop:
    """Return the same sweep, with ``2**bits`` objects to a band."""
    bands = ((wins.shape[0] - 1) >> bits) + 1
    lengths = np.zeros((bands, bands), np.int32)
    prepared(_measure, visits, *indices(wins), bits, lengths)()
    # The wins of band a over band b are from starts[a, b] up to ends[a, b].
    ends = lengths.cumsum(dtype=np.int32).reshape(bands, bands)
    starts = ends - lengths
    games = winners, losers, counts = *np.empty((2, wins.nnz), np.uint16), np.empty(wins.nnz)
    prepared(_deal, visits, *indices(wins), wins.data, bits, starts.copy(), games)()

    # The games within a band are also kept by object, since their order of updates matters.
    inside = np.concatenate([np.arange(starts[a, a], ends[a, a]) for a in range(bands)])
    first = np.repeat(np.arange(bands, dtype=np.int32) << bits, lengths.diagonal())
    places = first + winners[inside], first + losers[inside]
    within = _both_ways(sparse.csr_array((counts[inside], places), shape=wins.shape))
    return prepared(_sweep, visits, 1 << bits, starts, ends, games, within)


def _both_ways(wins: sparse.csr_array) -> tuple[Rows, ...]:
    # Merging the wins and the losses into pairs would cost as much as a dozen sweeps.
    return tuple((*indices(table), table.data) for table in (wins, wins.T.tocsr()))


def _measure(starts: Indices, beaten: Indices, bits: int, lengths: Indices) -> None:
    for i in range(len(starts) - 1):
        for k in range(starts[i], starts[i + 1]):
            lengths[i >> bits, beaten[k] >> bits] += 1


def _deal(
    starts: Indices, beaten: Indices, wins: Floats, bits: int, next_free: Indices, games: Games
) -> None:
    winners, losers, counts = games
    in_band = (1 << bits) - 1
    for i in range(len(starts) - 1):
        for k in range(starts[i], starts[i + 1]):
            tile = i >> bits, beaten[k] >> bits
            place = next_free[tile]
            next_free[tile] = place + 1
            winners[place], losers[place], counts[place] = i & in_band, beaten[k] & in_band, wins[k]


def _sweep(
    size: int,
    starts: Indices,
    ends: Indices,
    games: Games,
    within: tuple[Rows, ...],
    strengths: Floats,
) -> None:
    winners, losers, counts = games
    (first_win, beaten, won), (first_loss, victors, lost) = within
    for a in range(len(starts)):
        # No other band changes while this one is updated, so its games against them can be
        # added up first, in any order.
        band = strengths[a * size : (a + 1) * size]
        upsets, losses = np.zeros(len(band)), np.zeros(len(band))
        for b in range(len(starts)):
            if b == a:
                continue
            others = strengths[b * size : (b + 1) * size]
            for k in range(starts[a, b], ends[a, b]):
                other = others[losers[k]]
                upsets[winners[k]] += counts[k] * (other / (band[winners[k]] + other))
            for k in range(starts[b, a], ends[b, a]):
                losses[losers[k]] += counts[k] / (band[losers[k]] + others[winners[k]])

        for i in range(len(band)):
            row, own, upset, loss = a * size + i, band[i], upsets[i], losses[i]
            for k in range(first_win[row], first_win[row + 1]):
                other = strengths[beaten[k]]
                upset += won[k] * (other / (own + other))
            for k in range(first_loss[row], first_loss[row + 1]):
                loss += lost[k] / (own + strengths[victors[k]])
            band[i] = upset / loss
