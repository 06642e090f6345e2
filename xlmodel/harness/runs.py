"""Scattered cells as a few ranges."""

from collections.abc import Iterable

from xlmodel.workbook.address import Area


def as_areas(positions: Iterable[tuple[int, int]]) -> list[Area]:
    """Rectangles that cover exactly these (row, column) positions, in reading order."""
    strips: list[list[int]] = []
    for row, column in sorted(set(positions)):
        if strips and strips[-1][0] == row and strips[-1][2] == column - 1:
            strips[-1][2] = column
        else:
            strips.append([row, column, column])
    areas: list[Area] = []
    latest: dict[tuple[int, int], int] = {}
    for row, left, right in strips:
        index = latest.get((left, right))
        if index is not None and areas[index].bottom == row - 1:
            areas[index] = areas[index]._replace(bottom=row)
        else:
            latest[left, right] = len(areas)
            areas.append(Area(row, left, row, right))
    return areas


def as_ranges(positions: Iterable[tuple[int, int]]) -> tuple[str, ...]:
    return tuple(map(str, as_areas(positions)))
