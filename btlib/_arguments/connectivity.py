"""The components of a win graph, and the messages for one that is not connected."""

import warnings

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..errors import SHOWN, DataWarning, listed
from . import Labels


def components_of(wins: sparse.csr_array, connection: str = "strong") -> NDArray[np.intp]:
    """Give each object its component's number, from the largest down; ties go by position."""
    count, member = connected_components(wins, connection=connection)
    if count == 1:
        return np.zeros(len(member), np.intp)
    _, first, sizes = np.unique(member, return_index=True, return_counts=True)
    return np.argsort(np.lexsort((first, -sizes)))[member]


def why_no_mle(labels: Labels, wins: sparse.csr_array) -> str:
    """Explain a win graph that is not strongly connected, and give the ways out."""
    causes = []
    island, member = components_of(wins, "weak"), components_of(wins)
    if island.any():
        groups = _listed_groups(labels, island, np.arange(island.max() + 1))
        causes.append(f"{island.max() + 1:,} groups never meet each other: {groups}.")

    winner, loser = (member[side] for side in wins.nonzero())
    across, sizes = winner != loser, np.bincount(member)
    for verb, others, own, opposite in (
        ("win", "against", winner[across], loser[across]),
        ("lose", "to", loser[across], winner[across]),
    ):
        at_fault = np.setdiff1d(opposite, own)
        alone = labels[np.isin(member, at_fault[sizes[at_fault] == 1])]
        if len(alone):
            causes.append(f"{listed(alone)} never {verb}{'s' * (len(alone) == 1)}.")
        together = at_fault[(sizes[at_fault] > 1) & (2 * sizes[at_fault] <= len(labels))]
        if len(together):
            groups = _listed_groups(labels, member, together)
            causes.append(f"The objects in {groups} never {verb} {others} an outsider.")

    advice = "Fit with a prior (bt.fit(games, prior=1), or btlib fit --prior 1)"
    if sizes[0] > 1:
        advice += (
            f", or keep the largest component, which has {sizes[0]:,} of the {len(labels):,} "
            "objects (games.largest_component(), or --largest-component)"
        )
    return (
        "No maximum likelihood ranking exists: the win graph is not strongly connected. "
        f"{' '.join(causes)} {advice}."
    )


def warn_of_unrelated_groups(labels: Labels, wins: sparse.csr_array) -> None:
    island = components_of(wins, "weak")
    if island.any():
        groups = _listed_groups(labels, island, np.arange(island.max() + 1))
        warnings.warn(
            f"{island.max() + 1:,} groups never meet, so only the prior relates them: {groups}. "
            "Compare strengths within a group only.",
            DataWarning,
            stacklevel=3,
        )


def _listed_groups(labels: Labels, member: NDArray[np.intp], groups: NDArray[np.intp]) -> str:
    shown = "; ".join(f"{{{listed(labels[member == group])}}}" for group in groups[:SHOWN])
    return shown if len(groups) <= SHOWN else f"{shown}; and {len(groups) - SHOWN:,} more"
