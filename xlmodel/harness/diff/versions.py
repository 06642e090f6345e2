"""Two versions of a workbook side by side, and the old one's formulas in the new one's addresses."""

from collections.abc import Hashable
from functools import cached_property
from typing import NamedTuple

from xlmodel.errors import XlmodelError
from xlmodel.formula import tree
from xlmodel.formula.parser import parse
from xlmodel.formula.printer import to_text
from xlmodel.formula.tokens import TOKEN
from xlmodel.formula.tree import Corner, Node, Ref
from xlmodel.harness.diff.alignment import Alignment, Marks
from xlmodel.harness.patterns import Patterns, formula_text, rebuilt
from xlmodel.workbook.address import cell_key, key_position
from xlmodel.workbook.book import Formula, Sheet, Workbook
from xlmodel.workbook.values import ExcelError

_LEAST_LIKENESS_OF_SHEETS = 0.5
_DELETED = tree.Error(ExcelError.REF)


class SheetPair(NamedTuple):
    old: Sheet
    new: Sheet
    alignment: Alignment


def _extent(formula: Formula) -> Hashable:
    """How far an array formula reaches. How far a spill reaches is a result."""
    return (
        (formula.area.height, formula.area.width)
        if formula.kind == "array" and formula.area
        else formula.kind
    )


class Versions:
    def __init__(self, old: Workbook, new: Workbook) -> None:
        self.old, self.new = old, new
        self._old_patterns, self._new_patterns = Patterns(old), Patterns(new)
        self._shapes: dict[Hashable, int] = {}
        self.pairs = [SheetPair(a, b, self._aligned(a, b)) for a, b in self._matched_sheets()]
        self._pairs_by_old = {pair.old: pair for pair in self.pairs}

    def _marks(self, patterns: Patterns, sheet: Sheet) -> Marks:
        """A cell's value, and its formula apart from the references. Formulas outweigh their results."""
        marks: dict[int, tuple[Hashable, ...]] = {key: (value,) for key, value in sheet.values.items()}
        for pattern, keys in patterns.cells(sheet).items():
            shape = self._shapes.setdefault(pattern.shape, len(self._shapes))
            marks.update({key: ((shape,), sheet.values.get(key)) for key in keys})
        return marks

    def _aligned(self, old: Sheet, new: Sheet) -> Alignment:
        if old.values == new.values and old.formulas.keys() == new.formulas.keys():
            return Alignment({}, {})
        return Alignment(self._marks(self._old_patterns, old), self._marks(self._new_patterns, new))

    def _matched_sheets(self) -> list[tuple[Sheet, Sheet]]:
        """By name, and then a sheet that went with a like one that came."""
        matches = {sheet: twin for sheet in self.new if (twin := self.old.find(sheet.name))}
        gone = {sheet: set(sheet.values.values()) for sheet in self.old if sheet.name not in self.new}
        for sheet in (sheet for sheet in self.new if sheet not in matches and gone):
            values = set(sheet.values.values())
            likeness = {
                twin: 2 * len(values & held) / (len(values) + len(held) or 1) for twin, held in gone.items()
            }
            best = max(likeness, key=likeness.__getitem__)
            if likeness[best] >= _LEAST_LIKENESS_OF_SHEETS:
                matches[sheet] = best
                del gone[best]
        return [(matches[sheet], sheet) for sheet in self.new if sheet in matches]

    def _carried_ref(self, ref: Ref, home: Sheet, source: tuple[int, int], target: tuple[int, int]) -> Node:
        """A reference of the old cell `source`, as Excel would rewrite it for the new cell `target`."""
        pair = self._pairs_by_old.get(self._old_patterns.target_sheet(ref, home))  # type: ignore[arg-type]
        area = ref.area(*source)
        moved = pair.alignment.area(area) if pair else area
        if moved is None:
            return _DELETED

        def corner(old: Corner) -> Corner:
            row, column = old.at(*source)
            row = moved.top if row == area.top else moved.bottom
            column = moved.left if column == area.left else moved.right
            row, column = (
                row - (0 if old.row_fixed else target[0]),
                column - (0 if old.column_fixed else target[1]),
            )
            return Corner(row, column, old.row_fixed, old.column_fixed)

        prefix = ref.prefix._replace(sheet=pair.new.name) if ref.prefix and pair else ref.prefix
        return Ref(prefix, corner(ref.first), ref.last and corner(ref.last))

    def _carried(self, root: Node, home: Sheet, source: tuple[int, int], target: tuple[int, int]) -> Node:
        return rebuilt(
            root,
            lambda node: self._carried_ref(node, home, source, target) if isinstance(node, Ref) else None,
        )

    def formula_edit(self, pair: SheetPair, source: int, key: int) -> Hashable:
        """None if the cell's formula is the same, or else a mark that cells edited alike share."""
        old, new = pair.old.formulas.get(source), pair.new.formulas.get(key)
        before, after = self._old_patterns.of(pair.old).get(source), self._new_patterns.of(pair.new).get(key)
        if not (old and new):
            return before and before.shape, after and after.shape
        if not (before and after):
            return None if old.kind == new.kind and old.table == new.table else ("table", key)
        positions = key_position(source), key_position(key)
        refs = [self._carried_ref(use.ref, pair.old, *positions) for use in before.uses]
        if _extent(old) == _extent(new) and (
            (before.shape == after.shape and refs == [use.ref for use in after.uses])
            or (_DELETED in refs and self._carried(before.root, pair.old, *positions) == after.root)
        ):
            return None
        differing = tuple(i for i, (ref, use) in enumerate(zip(refs, after.uses)) if ref != use.ref)
        return (before.shape, after) if before.shape != after.shape else (after, differing)

    def carried_text(self, pair: SheetPair, source: int, key: int) -> str:
        """The old formula as it was written, but with the new version's addresses."""
        pattern = self._old_patterns.of(pair.old).get(source)
        positions = key_position(source), key_position(key)
        refs = [self._carried_ref(use.ref, pair.old, *positions) for use in pattern.uses] if pattern else []
        texts = (to_text(ref, *positions[1]).rpartition("!")[2] or "#REF!" for ref in refs)
        start, formula = formula_text(pair.old, source).split("=", 1)
        return f"{start}=" + TOKEN.sub(lambda m: next(texts, m[0]) if m["reference"] else m[0], formula)

    def carried_name(self, text: str) -> str:
        try:
            return to_text(self._carried(parse(text), Sheet(""), (1, 1), (1, 1)))
        except XlmodelError:
            return text

    @staticmethod
    def normalised_name(text: str) -> str:
        try:
            return to_text(parse(text))
        except XlmodelError:
            return text

    @cached_property
    def _cells_read(self) -> set[tuple[Sheet | None, int]]:
        patterns = self._new_patterns
        return {
            (patterns.target_sheet(ref, sheet), cell_key(*ref.first.at(*key_position(key))))
            for sheet in self.new
            for key, pattern in patterns.of(sheet).items()
            for ref, _, _ in pattern.uses
            if not ref.last
        }

    def is_read(self, sheet: Sheet, key: int) -> bool:
        """Whether a formula of the new version names this very cell, so that its text is an input."""
        return (sheet, key) in self._cells_read
