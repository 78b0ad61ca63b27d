"""The experiments of the RelFCI paper."""
