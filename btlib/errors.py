"""The errors and warnings that btlib raises."""

from collections.abc import Sequence
from typing import Any

from numpy.typing import NDArray

# A message names this many objects, and counts the rest.
SHOWN = 8


class InputError(ValueError):
    """The data or an argument cannot be used. The message names the cause."""


class NoMLEError(InputError):
    """The win graph is not strongly connected, so no finite strengths fit best."""


class TooLargeError(InputError):
    """The problem is past a stated limit of the routine that was called."""


class ConvergenceError(RuntimeError):
    """A numerical method stopped short of the accuracy that was asked for."""


class DataWarning(UserWarning):
    """Part of the data was dropped, or a result needs care in reading."""


class ConvergenceWarning(UserWarning):
    """A result is unconverged, and the caller asked to have it anyway."""


def listed(labels: NDArray[Any] | Sequence[object]) -> str:
    shown = ", ".join(map(repr, labels[:SHOWN]))
    return shown if len(labels) <= SHOWN else f"{shown} and {len(labels) - SHOWN:,} more"
