"""The errors that xlmodel raises on purpose."""


class XlmodelError(Exception):
    """Bad input. The message names the file, the place and the cause, and is fit to show a user."""


class LimitError(XlmodelError):
    """Input larger than one of the stated limits in `xlmodel.limits`."""
