"""`xlmodel audit`."""

import click

from xlmodel.cli.output import json_option, print_json, shown
from xlmodel.harness.wording import counted, shortened


@click.command()
@click.argument("book")
@click.option("--show", type=click.IntRange(0), default=30, help="How many findings to print.")
@json_option
def command(book: str, show: int, as_json: bool) -> None:
    """Find likely mistakes in a workbook, the likeliest first.

    The exit status is 1 if there are findings.
    """
    from xlmodel.api.audit import audit

    findings = audit(book)
    if as_json:
        print_json({"file": book, "findings": [f.to_dict() for f in findings]})
    else:
        for number, finding in enumerate(findings[:show], 1):
            click.echo(f"{number:3}. {shown(finding.place)}: {finding.kind.replace('_', ' ')}")
            for line in filter(None, (finding.label, shortened(finding.formula, 160), finding.message)):
                click.echo(f"     {shown(line)}")
        more = f" The first {show} are shown: see --show or --json." if len(findings) > show else ""
        click.echo(f"{counted(len(findings), 'finding')} in {shown(book)}.{more}")
    raise click.exceptions.Exit(1 if findings else 0)
