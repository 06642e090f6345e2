"""`xlmodel build`."""

import click

from xlmodel.cli.output import json_option, print_json
from xlmodel.cli.writing import finish, written_as_json


@click.command()
@click.argument("path")
@click.option("--scenario", metavar="NAME", help="An exported scenario or a ScenarioRecord entry.")
@click.option("--output", "-o", required=True, metavar="OUT", help="The new .xlsx workbook.")
@json_option
def command(path: str, scenario: str | None, output: str, as_json: bool) -> None:
    """Write an RRS workbook with live formulas.

    PATH is an export zip, an RRS workbook that has lost its formulas, or an inputs file.
    """
    from xlmodel.api.build import build

    result = build(path, output, scenario=scenario)
    if as_json:
        print_json(written_as_json(result, output))
    finish(result, output)
