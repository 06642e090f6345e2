"""Formula text to a tree, and back."""
