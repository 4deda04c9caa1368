"""The report that `verify()` returns."""

from dataclasses import dataclass


@dataclass(frozen=True, repr=False)
class Verification:
    """Truthy only if all three checks hold. `faults` says in words what does not."""

    feasible: bool
    dual_feasible: bool
    gap_closed: bool
    faults: tuple[str, ...] = ()

    @staticmethod
    def of(primal: list[str], dual: list[str], gap: list[str]) -> "Verification":
        """From the faults that each check found."""
        return Verification(not primal, not dual, not gap, (*primal, *dual, *gap))

    def __bool__(self) -> bool:
        return self.feasible and self.dual_feasible and self.gap_closed

    def __repr__(self) -> str:
        if self:
            return "Verification(passed: feasible, dual feasible, no gap)"
        return f"Verification(failed: {'; '.join(self.faults)})"
