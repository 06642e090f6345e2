"""What the commands that write workbooks share."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING, Any

import click

from xlmodel.cli.output import shown, warn

if TYPE_CHECKING:
    from xlmodel.api.recalc import Recalculation

_MOST_REASONS = 10
_MOST_CELLS = 8

overwrite_option = click.option("--overwrite", is_flag=True, help="Allow OUT to be BOOK itself.")


def written_as_json(result: Recalculation, output: str | None) -> dict[str, Any]:
    uncomputed = [
        {"cell": cell, "reason": why.reason, "origin": why.origin or cell}
        for cell, why in result.uncomputed.items()
    ]
    return {"output": output, "uncomputed": uncomputed, "notes": result.notes}


def finish(result: Recalculation, output: str | None) -> None:
    """Say what was written and which cells have no value. With any such cell, the exit status is 1."""
    uncomputed = result.uncomputed
    for note in result.notes:
        warn(shown(note))
    by_reason = defaultdict(list)
    for cell, why in uncomputed.items():
        by_reason[str(why)].append(cell)
    for reason, cells in list(by_reason.items())[:_MOST_REASONS]:
        more = f" and {len(cells) - _MOST_CELLS:,} more" if len(cells) > _MOST_CELLS else ""
        warn(shown(f"cannot compute {', '.join(cells[:_MOST_CELLS])}{more}: {reason}"))
    if len(by_reason) > _MOST_REASONS:
        warn(f"and {len(by_reason) - _MOST_REASONS:,} more causes. --json lists every cell")
    if output is not None:
        left = f" Cells left without a value: {len(uncomputed):,}." if uncomputed else ""
        hint = " Excel calculates their formulas when it opens the file." if uncomputed else ""
        click.echo(f"Wrote {shown(output)}.{left}{hint}", err=True)
    if uncomputed:
        raise click.exceptions.Exit(1)
