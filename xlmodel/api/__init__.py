"""The operations that join the layers, behind both the Python API and the front ends."""
