"""The input sheets around their arithmetic: their inputs, layout, reader, writer and tables for `verify`."""
