"""Schedule risk, by playing a plan out many times. Start from `Plan.risk`."""

from ozone.risk.result import Chance, Risk

__all__ = ["Chance", "Risk"]
