"""Many runs: cases, sampling, executors and result tables."""
