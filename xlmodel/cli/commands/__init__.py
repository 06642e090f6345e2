"""A module per command, each of which defines `command`."""
