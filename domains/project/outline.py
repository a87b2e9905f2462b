"""What both readers check of an outline and its links."""

from collections.abc import Callable, Iterable, Iterator

from domains.project.model import Entry, quoted, some
from ozone.files import Source

MOST_LEVELS = 100


def parents_by_level(levels: Iterable[tuple[str, int]]) -> Iterator[str | None]:
    """The parent of each is the last before it that has a lower level."""
    above: list[tuple[str, int]] = []
    for name, level in levels:
        while above and above[-1][1] >= level:
            above.pop()
        yield above[-1][0] if above else None
        above.append((name, level))


def check_links(entries: list[Entry], source: Source, place_of: Callable[[Entry], str]) -> None:
    lines: dict[str | None, tuple[str, ...]] = {None: ()}  # each with those above it
    for entry in entries:
        lines[entry.id] = *lines[entry.parent], entry.id
        if len(lines[entry.id]) > MOST_LEVELS:
            source.place = place_of(entry)
            raise source.error(f"the outline is deeper than the limit of {MOST_LEVELS} levels")
    for entry in entries:
        for name, *_ in entry.links:
            if name not in lines:
                cause = "is not in the file"
            elif name in lines[entry.id] or entry.id in lines[name]:
                if name == entry.id:
                    continue  # a loop, like any other
                cause = (
                    "is a summary above it"
                    if name in lines[entry.id]
                    else "is one of its own parts"
                )
            else:
                continue
            source.place = place_of(entry)
            source.fault(f"its predecessor {quoted(name)} {cause}")


def without(entries: list[Entry], inactive: set[str], source: Source) -> list[Entry]:
    if not inactive:
        return entries
    for entry in entries:
        inactive |= {entry.id} if entry.parent in inactive else set()
    gone = some([each for each in entries if each.id in inactive])
    source.notes.append(f"Inactive tasks are left out, with their links: {gone}.")
    for entry in entries:
        entry.links = [each for each in entry.links if each.source not in inactive]
    return [each for each in entries if each.id not in inactive]
