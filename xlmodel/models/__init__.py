"""The `Port` interface, and the ports that come with xlmodel."""
