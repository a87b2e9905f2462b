"""A resource in the engines' terms: a pool with its uses, and for a consumable a sum."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ozone.engines.layout import ALWAYS, FAR, ZERO
from ozone.engines.problem import Pool, Sum, Use
from ozone.network.supply import Ledger
from ozone.resources.resource import merged

if TYPE_CHECKING:
    from ozone.search.translation import Translation

Booking = tuple[Any, int, list[tuple[int, int]]]  # an activity, its demand, and its spans


def add_resource(translation: "Translation", ledger: Ledger, outside: Iterable[Booking]) -> None:
    users = {user: n for user, n in ledger.users.items() if user in translation.condition}
    if ledger.capacity is None or not users:
        return
    supply, capacity, bookings = translation.network.supply, ledger.capacity, list(outside)
    booked = sum(amount for _, amount, _ in bookings)
    if ledger.consumable:
        sure, terms = translation.terms(users)
        if booked + sure + sum(factor for factor, _ in terms) > capacity:
            translation.problem.sums.append(Sum(terms, capacity - sure - booked))
        # What is left is a pool with room for all, except in its outages.
        users, capacity, booked, bookings = dict.fromkeys(users, 1), len(users), 0, []
    if ledger.closed or booked + sum(users.values()) > capacity:
        for user in [each for each in users if each in supply.held]:
            bookings.append((user, users.pop(user), supply.pieces(user)))
        _add_pool(translation, ledger, capacity, users, bookings)


def _add_pool(
    translation: "Translation",
    ledger: Ledger,
    capacity: int,
    users: dict[Any, int],
    bookings: list[Booking],
) -> None:
    problem, pool = translation.problem, len(translation.problem.pools)
    family, setups = _families(ledger, [*users, *(user for user, _, _ in bookings)])
    problem.pools.append(Pool(capacity, setups))
    outages = merged(ledger.closed) if capacity else ()
    fixed = [(opens, FAR if closes is None else closes, capacity, 0) for opens, closes in outages]
    for user, amount, pieces in bookings:
        fixed += [(*piece, amount, family.get(user.setup_family, 0)) for piece in pieces]
    for opens, closes, amount, kind in sorted(fixed):
        ends = (ZERO, opens), (ZERO, closes)
        problem.uses.append(Use(pool, *ends, closes - opens, amount, ALWAYS, kind))
    for user, amount in users.items():
        start, finish = translation.start(user), translation.finish(user)
        length, condition = _length(translation, user, amount <= capacity)
        if length:
            kind = family.get(user.setup_family, 0)
            problem.uses.append(Use(pool, start, finish, length, amount, condition, kind))


def _families(ledger: Ledger, users: list[Any]) -> tuple[dict[str | None, int], list[list[int]]]:
    """A number for each, 0 standing for none, and the setups between them."""
    if (log := ledger.changeovers) is None:
        return {}, []
    names = [None, *sorted({user.setup_family for user in users} - {None})]
    setups = [[log.gap(one, other) for other in names] for one in names]
    return (
        ({name: at for at, name in enumerate(names)}, setups) if any(map(any, setups)) else ({}, [])
    )


def _length(translation: "Translation", user: Any, fits: bool) -> tuple[int, int]:
    """The least that a user lasts whenever it needs room, and the condition that it does."""
    problem, condition = translation.problem, translation.condition[user]
    start, finish = translation.start(user), translation.finish(user)
    if not fits:
        problem.require(finish, start, 0, condition)
        return 0, condition
    if start[0] == finish[0]:
        return finish[1] - start[1], condition
    if least := translation.network.supply.length(user)[0]:
        return least, condition
    lasting, empty = problem.distinguish(condition, 2, finish[0])
    problem.require(start, finish, 1, lasting)
    problem.require(finish, start, 0, empty)
    return 1, lasting
