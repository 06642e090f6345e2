"""Root causes among a port's differences: the tables that differ although their precedents agree."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from xlmodel.harness.runs import as_ranges
from xlmodel.harness.stored import has_formula
from xlmodel.harness.verification import CauseKind, Difference, RootCause
from xlmodel.harness.wording import listed
from xlmodel.models.port import Table
from xlmodel.workbook.address import parse_position
from xlmodel.workbook.book import Workbook


def port_causes(
    book: Workbook, tables: Sequence[Table], differences: Sequence[Difference]
) -> list[RootCause]:
    """Also marks each difference with its root."""
    precedents: dict[str, set[str]] = defaultdict(set)
    for table in tables:
        precedents[table.name].update(table.precedents)
    by_table: dict[str, list[Difference]] = defaultdict(list)
    for difference in differences:
        by_table[difference.table].append(difference)
    differing = [name for name in precedents if name in by_table]
    upstream = {name: _upstream(name, precedents) for name in differing}
    # Tables that feed each other are all roots, unless something outside their loop differs.
    roots = [
        name
        for name in differing
        if all(name in upstream[other] for other in upstream[name] if other in by_table)
    ]
    causes = {}
    for name in roots:
        users = [other for other, sources in precedents.items() if name in sources and other != name]
        causes[name] = _cause(book, by_table[name], users, [user for user in users if user in by_table])
    for name in differing:
        cause = causes.get(name) or next(causes[root] for root in roots if root in upstream[name])
        if name not in causes:
            cause.followers += len(by_table[name])
        place = cause.place
        for difference in by_table[name]:
            difference.root, difference.cause = place, cause.kind
    return sorted(causes.values(), key=lambda cause: -cause.count - cause.followers)


def _upstream(name: str, precedents: Mapping[str, set[str]]) -> set[str]:
    seen: set[str] = set()
    waiting = [name]
    while waiting:
        fresh = precedents.get(waiting.pop(), set()) - seen
        seen |= fresh
        waiting += fresh
    return seen


def _cause(book: Workbook, own: list[Difference], users: list[str], differing_users: list[str]) -> RootCause:
    first = own[0]
    sheet = book[first.sheet]
    own = [difference for difference in own if difference.sheet == first.sheet]
    positions = [parse_position(difference.cell) for difference in own]
    kind: CauseKind = "departure"
    if sheet.formulas and type(first.excel) is float and not has_formula(sheet, *positions[0]):
        kind = "overwritten"
        evidence = f"{first.cell} holds a typed number where the model computes one."
    elif differing_users:
        evidence = (
            "Its precedents agree and the tables that use it differ too, so the workbook computes it "
            "in another way than the port. Either may be at fault."
        )
    elif users:
        evidence = (
            f"Its precedents agree, and so do the tables that use it ({listed(users)}). Either these values "
            "changed after the last calculation, or workbook and port differ in cells that feed nothing."
        )
    else:
        evidence = "Its precedents agree, and no table uses it. Either workbook or port may be at fault."
    where = (first.file, first.method, first.scenario)
    return RootCause(
        *where, kind, first.sheet, as_ranges(positions), evidence, first, table=first.table, count=len(own)
    )
