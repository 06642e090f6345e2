"""Where many runs are made: in this process, in a pool, or on a cluster."""
