"""The links of the chain: each hands a sheet's functions their arguments, once and only if asked."""
