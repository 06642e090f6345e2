"""Options of the form LEFT=RIGHT."""

import re

import click

# A quoted sheet name may itself hold `=`.
_ASSIGNMENT = re.compile(r"((?:'[^']*'|[^='])+|[^=]+)=(.*)", re.DOTALL)


def split_assignment(text: str, form: str) -> tuple[str, str]:
    """`form` shows the user what was wanted, such as REF=VALUE."""
    found = _ASSIGNMENT.fullmatch(text)
    if found is None:
        raise click.BadParameter(f"{text!r} is not of the form {form}")
    return found[1].strip(), found[2]
