"""What a check has established, and how."""

from __future__ import annotations

from dataclasses import dataclass, field

OPEN = "a branch that was too long to derive"


class Rejected(Exception):
    """The evidence does not prove the claim."""


class TooLong(Exception):
    """The polynomials have grown past the limit."""


def require(holds: object, otherwise: str) -> None:
    if not holds:
        raise Rejected(otherwise)


@dataclass
class Report:
    exact: list[str] = field(default_factory=list)
    cited: list[str] = field(default_factory=list)
    numerical: list[str] = field(default_factory=list)  # the verdict rests on these
    unchecked: list[str] = field(default_factory=list)  # and on these
    tried: list[str] = field(default_factory=list)  # numerically, beside the proof

    @property
    def is_open(self) -> bool:
        return any(line.startswith(OPEN) for line in self.unchecked)

    def lines(self) -> list[str]:
        parts = {
            "Checked exactly": self.exact,
            "Rests on cited theorems": self.cited,
            "Checked only numerically": self.numerical,
            "Not checked": self.unchecked,
            "Also tried in mpmath": self.tried,
        }
        return [f"{name}: {'; '.join(dict.fromkeys(x))}." for name, x in parts.items() if x]
