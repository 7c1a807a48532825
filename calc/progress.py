"""Progress reports from long work. A callback cancels the work by raising."""

from collections.abc import Callable

Progress = Callable[[float, str], None]
"""Called with the fraction done, 0 to 1, and a few words on the present step."""


def silent(fraction: float, step: str) -> None:
    """Report to nobody."""


def part(progress: Progress, start: float, end: float) -> Progress:
    """A callback for a sub-task that spans `start` to `end` of the whole."""
    return lambda fraction, step: progress(start + (end - start) * fraction, step)
