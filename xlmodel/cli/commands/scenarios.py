"""`xlmodel scenarios`."""

from dataclasses import asdict
from typing import Any

import click

from xlmodel.cli.output import json_option, print_json, print_table, shown
from xlmodel.errors import XlmodelError


@click.command()
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@json_option
def command(paths: tuple[str, ...], as_json: bool) -> None:
    """List the scenarios that a workbook has saved, such as its ScenarioRecord entries.

    PATH is a workbook, an export zip, or a folder of them. --json adds each entry's description and
    stored results.
    """
    from xlmodel.api.batch import scenarios
    from xlmodel.workbook.load import find_files

    files = find_files(paths)
    listed: list[dict[str, Any]] = []
    problems = []
    for file in files:
        try:
            entries = scenarios(file)
        except XlmodelError as fault:
            problems.append({"file": str(file), "message": str(fault)})
            continue
        if len(files) > 1 and not as_json:
            click.echo(("\n" if listed else "") + shown(str(file)))
        if not as_json:
            rows = [(entry.number, entry.saved, entry.name) for entry in entries]
            print_table(("entry", "saved", "scenario"), rows, "  " if len(files) > 1 else "")
        listed += [{"file": str(file), **asdict(entry)} for entry in entries]
    if as_json and listed:
        print_json({"scenarios": listed, "problems": problems})
    for problem in problems:
        click.echo(f"Error: {shown(problem['message'])}", err=True)
    if problems:
        raise click.exceptions.Exit(1 if listed else 2)
