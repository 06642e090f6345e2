"""Which row and column of one version of a sheet is which of another."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import takewhile
from typing import TypeAlias

from xlmodel.workbook.address import MAX_COLUMN, MAX_ROW, Area, cell_key, key_position

# What each cell holds, by key, as marks that do not depend on where the cell or its precedents are.
Marks: TypeAlias = Mapping[int, Sequence[Hashable]]
_Lines: TypeAlias = dict[int, frozenset[Hashable]]
_Pairs: TypeAlias = list[tuple[int, int]]

_LEAST_LIKENESS = 0.3
_MOST_COMPARISONS = 40_000


class LineMap:
    """Old row (or column) numbers to new ones, as stretches that move together."""

    def __init__(self, pairs: _Pairs, old_used: Iterable[int], new_used: Iterable[int], last: int) -> None:
        self.inserted: list[range] = []
        self.deleted: list[range] = []
        self._last = last
        self._starts, self._shifts = [0], [0]
        used = (sorted(old_used), sorted(new_used))
        for (old, new), (next_old, next_new) in zip([(0, 0), *pairs], pairs):
            extra = (next_new - new) - (next_old - old)
            if extra > 0:
                start = _fullest(range(new + 1, next_new), extra, used[1])
                self.inserted.append(range(start, start + extra))
                self._starts.append(old + start - new)
            elif extra < 0:
                start = _fullest(range(old + 1, next_old), -extra, used[0])
                self.deleted.append(range(start, start - extra))
                self._starts.append(start - extra)
            if extra:
                self._shifts.append(next_new - next_old)
        self._gone = {line for lines in self.deleted for line in lines}

    def get(self, line: int) -> int | None:
        if line in self._gone:
            return None
        return min(line + self._shifts[bisect_right(self._starts, line) - 1], self._last)

    def span(self, first: int, last: int) -> tuple[int, int] | None:
        """What Excel makes of a range's ends: it shrinks past deleted lines, and a whole line stays whole."""
        if (first, last) == (1, self._last):
            return first, last
        start = next(filter(None, map(self.get, range(first, last + 1))), None)
        end = next(filter(None, map(self.get, range(last, first - 1, -1))), None)
        return (start, end) if start and end else None


def _fullest(gap: range, length: int, used: Sequence[int]) -> int:
    """Where, in a gap of unmatched lines, a block of this length covers most of those in use."""
    latest = gap.stop - length
    starts = [latest, *(line for line in used[bisect_left(used, gap.start) : bisect_left(used, latest)])]
    return max(starts, key=lambda start: bisect_left(used, start + length) - bisect_left(used, start))


class Alignment:
    """Columns are matched by what they hold, then rows, and then columns again with the rows known."""

    def __init__(self, old: Marks, new: Marks) -> None:
        self.columns = _line_map(_lines(old, 1), _lines(new, 1), MAX_COLUMN)
        self.rows = _line_map(_lines(old, 0, self.columns), _lines(new, 0, _UNMOVED), MAX_ROW)
        self.columns = _line_map(_lines(old, 1, self.rows), _lines(new, 1, _UNMOVED), MAX_COLUMN)

    def key(self, old_key: int) -> int | None:
        row, column = key_position(old_key)
        new_row, new_column = self.rows.get(row), self.columns.get(column)
        return cell_key(new_row, new_column) if new_row and new_column else None

    def area(self, old: Area) -> Area | None:
        rows, columns = self.rows.span(old.top, old.bottom), self.columns.span(old.left, old.right)
        return Area(rows[0], columns[0], rows[1], columns[1]) if rows and columns else None


_UNMOVED = LineMap([], (), (), MAX_ROW)


def _lines(marks: Marks, axis: int, across: LineMap | None = None) -> _Lines:
    """The marks in each row (axis 0) or column. With `across`, a mark also says where in the line it is."""
    lines: dict[int, set[Hashable]] = defaultdict(set)
    for key, cell_marks in marks.items():
        position = key_position(key)
        place = across.get(position[1 - axis]) if across else 0
        if place is not None:
            lines[position[axis]].update((place, mark) for mark in cell_marks)
    return {line: frozenset(lines[line]) for line in sorted(lines)}


def _line_map(old: _Lines, new: _Lines, last: int) -> LineMap:
    return LineMap(_matched(old, new), old, new, last)


def _likeness(first: frozenset[Hashable], second: frozenset[Hashable]) -> float:
    return 2 * len(first & second) / (len(first) + len(second))


def _matched(old: _Lines, new: _Lines) -> _Pairs:
    """Pairs of like lines, in order. Lines that only each other resemble split the work into small gaps."""
    pairs: _Pairs = []
    gaps = [(list(old), list(new))]
    while gaps:
        olds, news = gaps.pop()
        head = _equal_lines(old, new, olds, news)
        olds, news = olds[len(head) :], news[len(head) :]
        tail = _equal_lines(old, new, olds[::-1], news[::-1])
        olds, news = olds[: len(olds) - len(tail)], news[: len(news) - len(tail)]
        pairs += head + tail
        if len(olds) * len(news) <= _MOST_COMPARISONS:
            pairs += _best_pairs(old, new, olds, news)
        elif anchors := _anchors(old, new, olds, news):
            pairs += [(olds[i], news[j]) for i, j in anchors]
            bounds = [(-1, -1), *anchors, (len(olds), len(news))]
            gaps += [(olds[i + 1 : k], news[j + 1 : m]) for (i, j), (k, m) in zip(bounds, bounds[1:])]
    return sorted(pairs)


def _equal_lines(old: _Lines, new: _Lines, olds: list[int], news: list[int]) -> _Pairs:
    return list(takewhile(lambda pair: old[pair[0]] == new[pair[1]], zip(olds, news)))


def _anchors(old: _Lines, new: _Lines, olds: list[int], news: list[int]) -> _Pairs:
    """Indices of like lines that share a mark which no other line has: the longest such series in order."""
    owners: list[dict[Hashable, int]] = [{}, {}]
    for lines, numbers, owner in zip((old, new), (olds, news), owners):
        for index, number in enumerate(numbers):
            for mark in lines[number]:
                owner[mark] = -1 if mark in owner else index
    votes = Counter((i, j) for mark, i in owners[0].items() if i >= 0 and (j := owners[1].get(mark, -1)) >= 0)
    best = {i: j for (i, j), _ in reversed(votes.most_common())}
    tails: list[int] = []
    chains: list[tuple] = []
    for i, j in sorted(best.items()):
        if _likeness(old[olds[i]], new[news[j]]) >= _LEAST_LIKENESS:
            at = bisect_left(tails, j)
            tails[at : at + 1], chains[at : at + 1] = [j], [((i, j), chains[at - 1] if at else None)]
    anchors, chain = [], chains[-1] if chains else None
    while chain:
        pair, chain = chain
        anchors.append(pair)
    return anchors[::-1]


def _best_pairs(old: _Lines, new: _Lines, olds: list[int], news: list[int]) -> _Pairs:
    """The pairs in order with the greatest likeness in all."""
    scores = [[0.0] * (len(news) + 1) for _ in range(len(olds) + 1)]
    for i in reversed(range(len(olds))):
        here, below = scores[i], scores[i + 1]
        for j in reversed(range(len(news))):
            likeness = _likeness(old[olds[i]], new[news[j]])
            paired = below[j + 1] + likeness if likeness >= _LEAST_LIKENESS else 0.0
            here[j] = max(paired, below[j], here[j + 1])
    pairs, i, j = [], 0, 0
    while i < len(olds) and j < len(news):
        likeness = _likeness(old[olds[i]], new[news[j]])
        if likeness >= _LEAST_LIKENESS and scores[i][j] == scores[i + 1][j + 1] + likeness:
            pairs.append((olds[i], news[j]))
            i, j = i + 1, j + 1
        elif scores[i][j] == scores[i + 1][j]:
            i += 1
        else:
            j += 1
    return pairs
