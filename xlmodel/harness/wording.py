"""Values, lists and counts as they read in a message."""

from collections.abc import Iterable

_LONGEST_TEXT = 40


def value_text(value: object, digits: int = 15) -> str:
    """Text is quoted, so that "1" and 1 read differently."""
    if isinstance(value, str):
        return f'"{shortened(value, _LONGEST_TEXT)}"'
    if isinstance(value, float):
        return f"{value + 0.0:.{digits}g}"
    if isinstance(value, bool):
        return str(value).upper()
    return "nothing" if value is None else str(value)


def shortened(text: str, longest: int = 120) -> str:
    return text if len(text) <= longest else text[: longest - 3] + "..."


def listed(items: Iterable[object], most: int = 3) -> str:
    """The first few items, and how many more there are."""
    texts = [str(item) for item in items]
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
