"""Small pieces of the messages that users read."""

from collections.abc import Collection


def some(names: Collection[str], most: int = 3) -> str:
    """A few names: "A, B, C and 4 more"."""
    shown = list(names)[:most]
    if len(names) > most:
        return f"{', '.join(shown)} and {len(names) - most:,} more"
    return " and ".join([", ".join(shown[:-1]), shown[-1]] if len(shown) > 1 else shown)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def clock(time_s: int) -> str:
    """Time since the start of the run: "27:00 h"."""
    return f"{time_s // 3600}:{time_s % 3600 // 60:02} h"
