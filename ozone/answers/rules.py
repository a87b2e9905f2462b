"""What `query` and `check` answer."""

from collections.abc import Iterator
from typing import Any

from conflicts.wording import counted
from ozone.answers.answer import Answer, table

INCOMPLETE = "A limit was reached, so there may be more."


def _strings(answer: Any) -> dict[str, str]:
    return {name: str(value) for name, value in sorted(answer.items())}


def _with_proofs(found: list[Any]) -> Iterator[str]:
    for each in found:
        yield from (str(each), *(f"  {line}" for line in str(each.proof).split("\n")))


def query_answer(found: Any, why: bool) -> Answer:
    by_text = sorted({tuple(_strings(each).items()): each for each in found}.items())
    fields = {"answers": [dict(key) for key, _ in by_text], "complete": found.complete}
    if why:
        fields["proofs"] = [str(each.proof) for _, each in by_text]

    def lines() -> Iterator[str]:
        if why and found:
            yield from _with_proofs(found)
        elif found and found[0]:
            yield from table([*found[0]], ([*each.values()] for each in found), range(0))
        else:
            yield "Yes." if found else "No: nothing that follows answers it."
        yield from () if found.complete else [INCOMPLETE]

    return Answer("consistent", fields, lines, found.notes)


def check_answer(found: Any, why: bool) -> Answer:
    entries = [
        {"line": each.line, "rule": each.rule, "values": _strings(each)}
        | ({"proof": str(each.proof)} if why else {})
        for each in found
    ]

    def lines() -> Iterator[str]:
        yield f"{counted(len(found), 'violation')}:" if found else "No violations."
        yield from _with_proofs(found) if why else map(str, found)
        yield from () if found.complete else [INCOMPLETE]

    fields = {"violations": entries, "complete": found.complete}
    return Answer("consistent", fields, lines, found.notes)
