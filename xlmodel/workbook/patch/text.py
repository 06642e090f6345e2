"""Text on its way into a sheet's XML."""

import re

# What XML cannot carry or would normalise, and text that would be mistaken for an escape.
_UNSAFE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


def escape(text: str) -> str:
    """Encode as `_xHHHH_` what needs it: the reverse of `strings.unescape`."""
    return _UNSAFE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def xml_text(text: str) -> str:
    return escape(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
