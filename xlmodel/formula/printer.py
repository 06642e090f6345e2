"""A tree back to formula text."""

import re

from xlmodel.formula import tree
from xlmodel.formula.tree import Corner, Node
from xlmodel.workbook.address import MAX_COLUMN, MAX_ROW, column_letters, quote_sheet

_SPECIAL_IN_COLUMN = re.compile(r"([\[\]#'@])")


def to_text(node: Node, row: int = 1, column: int = 1) -> str:
    """The formula, without its `=`, as a file would hold it in the given cell."""

    def listed(nodes: tuple[Node, ...]) -> str:
        return ",".join([text(node) for node in nodes])

    def text(node: Node) -> str:
        match node:
            case tree.Number(number):
                return repr(number).removesuffix(".0").upper()
            case tree.Text(value):
                return '"' + value.replace('"', '""') + '"'
            case tree.Logical() | tree.Error():
                return str(node.value).upper()
            case tree.ArrayConstant(rows):
                return "{" + ";".join(map(listed, rows)) + "}"
            case tree.Ref(prefix, first, last):
                return _prefix_text(prefix) + corners_text(first, last, row, column)
            case tree.Name(prefix, name):
                return _prefix_text(prefix) + name
            case tree.TableRef():
                return _prefix_text(node.prefix) + _table_text(node)
            case tree.Unary(operator, operand):
                return text(operand) + operator if operator in "%#" else operator + text(operand)
            case tree.Operation(operators, operands):
                return "".join(
                    [before + text(operand) for before, operand in zip(("", *operators), operands)]
                )
            case tree.Group(inner):
                return f"({text(inner)})"
            case tree.Call(_, arguments, written):
                return f"{written}({listed(arguments)})"
            case tree.Apply(function, arguments):
                return f"{text(function)}({listed(arguments)})"
        return ""

    return text(node)


def corners_text(first: Corner, last: Corner | None, row: int, column: int) -> str:
    corners = [first, last] if last else [first]
    rows = ["$" * c.row_fixed + str(c.at(row, column)[0]) for c in corners]
    columns = ["$" * c.column_fixed + column_letters(c.at(row, column)[1]) for c in corners]
    if rows == ["$1", f"${MAX_ROW}"]:
        return ":".join(columns)
    if columns == ["$A", f"${column_letters(MAX_COLUMN)}"]:
        return ":".join(rows)
    return ":".join(letters + digits for letters, digits in zip(columns, rows))


def _prefix_text(prefix: tree.Prefix | None) -> str:
    if prefix is None:
        return ""
    sheets = [name for name in (prefix.sheet, prefix.last_sheet) if name]
    text = (f"[{prefix.book or 0}]" if prefix.book or not sheets else "") + ":".join(sheets)
    if any(quote_sheet(name) != name for name in sheets) or not (prefix.book or "0").isdigit():
        text = "'" + text.replace("'", "''") + "'"
    return text + "!"


def _table_text(node: tree.TableRef) -> str:
    columns = ":".join("[" + _SPECIAL_IN_COLUMN.sub(r"'\1", name) + "]" for name in node.columns)
    parts = [f"[{item}]" for item in node.items] + [columns] * bool(columns)
    if len(node.items) + len(node.columns) == 1:
        return node.table + parts[0]
    return f"{node.table}[{','.join(parts)}]"
