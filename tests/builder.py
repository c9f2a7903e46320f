"""A person who stands by the simulated mount. The sweep of wrong answers has the same one."""

from benchmarks.commissioning.builder import LENGTHS, Builder, bearing, described, slopes

__all__ = ["LENGTHS", "Builder", "bearing", "described", "slopes"]
