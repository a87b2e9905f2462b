"""Parts of a plan that nothing joins."""

from collections.abc import Iterable

from conflicts import DisconnectedSubgraphs
from conflicts.wording import listed
from ozone.activities.activity import Activity


def disconnected_parts(activities: Iterable[Activity]) -> DisconnectedSubgraphs | None:
    part_of: dict[Activity, list[str]] = {}
    parts: list[list[str]] = []
    for activity in activities:
        if activity not in part_of:
            parts.append([])
            todo: list[Activity | None] = [activity]
            while todo:
                node = todo.pop()
                if node is not None and node not in part_of:
                    part_of[node] = parts[-1]
                    todo += (node.parent, *node.children)
                    for relation in getattr(node, "relations", ()):
                        todo += relation.ends
        part_of[activity].append(activity.name)
    if len(parts) < 2:
        return None
    firsts = listed([part[0] for part in parts])
    notice = DisconnectedSubgraphs(
        f"No relation joins the {len(parts):,} parts that hold {firsts}."
    )
    notice.subgraphs = tuple(map(tuple, parts))
    return notice
