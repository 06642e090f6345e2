import click

from xlmodel.cli.output import json_option, print_json


@click.command()
@click.argument("folder", metavar="DIR")
@click.option("--overwrite", is_flag=True, help="Replace copies that were changed.")
@json_option
def command(folder: str, overwrite: bool, as_json: bool) -> None:
    """Copy the example workbooks into a folder."""
    from xlmodel.api.examples import copy_examples

    paths = [str(path) for path in copy_examples(folder, overwrite=overwrite)]
    if as_json:
        print_json({"files": paths})
    else:
        click.echo("\n".join(paths))
