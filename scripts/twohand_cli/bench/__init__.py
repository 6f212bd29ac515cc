"""Measures Twohand beside Linux, on the same binaries and the same disks."""
