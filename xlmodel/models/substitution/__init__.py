"""Anderson and Winne's model of substitution, innovation and threshold effects (Tyndall Centre, 2004)."""
