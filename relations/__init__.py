"""What can be said between two activities."""

from relations.temporal import Before, Point, Relation, SameEnd, SameStart, Separation, StartToEnd

__all__ = ["Before", "Point", "Relation", "SameEnd", "SameStart", "Separation", "StartToEnd"]
