"""What the judge has found in a run."""

from dataclasses import dataclass

CHECKS = "stows", "warnings", "healings", "healings in trouble"


@dataclass(frozen=True, slots=True)
class Breach:
    """One way in which the promise was broken."""

    kind: str
    at_s: float
    detail: str


class Findings:
    """`checks` counts what there has been cause to check."""

    def __init__(self) -> None:
        self.breaches: dict[str, Breach] = {}
        # The known limits of docs/simulator.md are no breaches, and are counted apart.
        self.limits: set[str] = set()
        self.checks = dict.fromkeys(CHECKS, 0)
        self._counted: set[str] = set()

    def breach(self, kind: str, now: float, detail: str) -> None:
        """Note the first of a kind."""
        self.breaches.setdefault(kind, Breach(kind, round(now, 1), detail))

    def count(self, check: str) -> None:
        """Count a check, once until the next park begins."""
        if check not in self._counted:
            self._counted.add(check)
            self.checks[check] += 1

    def begin_park(self) -> None:
        """Let each check count again."""
        self._counted.clear()
