"""Transactions: when edits are propagated, and what happens to those that are refused."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import count
from typing import TYPE_CHECKING, Any

from conflicts import Conflict, UsageError
from ozone.network.constraints import Constraint, Kind
from ozone.network.network import Network, Savepoint
from ozone.plans.watchers import Watchers

if TYPE_CHECKING:
    from ozone.plans.home import Home

MOST_RETRIES = 10_000  # of one edit, after its handlers acted
MOST_REPEATS = 100  # of the very same conflict among those
BULK = 2_000  # edits in one transaction, from which on the garbage collector waits for its end

Handler = Callable[[Any], object]
Change = Callable[[], None]


class Edit:
    """Kept until its transaction ends, so that a fix can make it again."""

    __slots__ = ("action", "args", "constraint", "stands")

    def __init__(self, action: Callable[..., Constraint | None], args: tuple[Any, ...]) -> None:
        self.action = action
        self.args = args
        self.constraint: Constraint | None = None
        self.stands = False


class Editor:
    def __init__(self, home: "Home", network: Network) -> None:
        self.home = home
        self.network = network
        self.journal = network.journal
        self.watchers = Watchers(self)
        self.handlers: list[tuple[type[Conflict], Handler]] = []
        self.consulting: Network | None = None  # the network that is inside a user's hook
        self.unsettled = True
        self.slacks: dict[Any, float] | None = None  # kept until the next edit
        self.labels: dict[Any, Any] = {}  # of clusters, likewise
        self.quiet = False  # no handlers, relaxation or watchers
        self.version = 0  # differs after any edit that stands
        self._versions = count(1)
        self._undoable = -1  # the version whose history is kept
        self._holds_collector = False
        self._depth = 0  # of transactions and what-ifs
        self._deferring = False
        self._drafting = False
        self._log: list[Edit] = []
        self._checked_from = 0  # in the log: what came before is known to be consistent
        self._proposals: list[Change] | None = None

    def check_not_consulting(self) -> None:
        if self.consulting is not None:
            raise UsageError("a hook cannot edit the plan, or ask it what-if questions")

    def run(self, action: Callable[..., Constraint | None], *args: Any) -> None:
        """Make one edit. Outside a transaction it is one by itself."""
        if self.consulting is not None or not self._deferring:
            with self.transaction():
                self._perform(action, args)
            return
        savepoint = self.network.savepoint()
        try:
            self._perform(action, args)
        except BaseException:
            self.network.rollback(savepoint)
            raise

    def _perform(self, action: Callable[..., Constraint | None], args: tuple[Any, ...]) -> None:
        edit = Edit(action, args)
        self.journal.record(self._withdraw, edit, self.unsettled, self.version)
        self.version = next(self._versions)
        self.unsettled = True
        self.slacks = None
        self.labels.clear()
        edit.constraint = action(*args)
        edit.stands = True
        self._log.append(edit)
        # It would search the growing journal again and again, for as long as the edits take.
        if len(self._log) == BULK and gc.isenabled():
            self._holds_collector = True
            gc.disable()

    def _withdraw(self, edit: Edit, unsettled: bool, version: int) -> None:
        edit.stands = False
        self.version = version
        self.unsettled = unsettled
        self.slacks = None
        self.labels.clear()
        if self._log and self._log[-1] is edit:
            self._log.pop()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Inside another that is for now inconsistent, it cannot be judged, and only groups."""
        outermost = not self._deferring
        checked = self._enter() or outermost
        savepoint, begin, checked_from = (
            self.network.savepoint(),
            len(self._log),
            self._checked_from,
        )
        self._deferring = True
        self._depth += 1
        try:
            if checked:
                self._checked_from = begin
            yield
            if checked:
                self._conclude(savepoint)
            if outermost and not self.quiet:
                self.watchers.notify(savepoint)
        except BaseException:
            self.network.rollback(savepoint)
            raise
        finally:
            self._deferring, self._checked_from = not outermost, checked_from
            if outermost:
                del self._log[begin:]
            self._leave()

    @contextmanager
    def what_if(self, quiet: bool = False) -> Iterator[None]:
        deferring, was_quiet = self._deferring, self.quiet
        self._deferring = not self._enter() and deferring
        savepoint = self.network.savepoint()
        self.quiet = quiet or was_quiet
        self._depth += 1
        try:
            yield
        finally:
            self.network.rollback(savepoint)
            self._deferring, self.quiet = deferring, was_quiet
            self._leave()
            if not (deferring or self.quiet or self.unsettled):
                self.watchers.notify(None)

    @contextmanager
    def draft(self) -> Iterator[list[Edit]]:
        """Edits are listed and never propagated, and all are undone at the end."""
        self.check_not_consulting()
        savepoint, outer = self.network.savepoint(), (self._deferring, self._drafting, self._log)
        self._deferring, self._drafting, self._log = True, True, []
        self._depth += 1
        try:
            yield self._log
        finally:
            self.network.rollback(savepoint)
            self._deferring, self._drafting, self._log = outer
            self._leave()

    def replay(self, edits: list[Edit]) -> None:
        """Make the edits of a draft, inside a transaction."""
        self._perform(lambda: None, ())
        for edit in edits:
            self._perform(edit.action, edit.args)

    def undoably(self, change: Change) -> Change:
        """Make a transaction, and return what takes it back as long as it is the last."""
        is_outermost = self._enter() and not self._depth
        if is_outermost:
            self.network.commit()
        savepoint = self.network.savepoint()
        self._depth += 1
        try:
            with self.transaction():
                change()
            version = self.version
            self._undoable = version if is_outermost else self._undoable
        finally:
            self._leave()

        def undo() -> None:
            if self._depth or not self.version == self._undoable == version:
                raise UsageError("only the last edit can be undone, and not across a transaction")
            self.network.rollback(savepoint)
            self.watchers.notify(None)

        return undo

    def _enter(self) -> bool:
        self.check_not_consulting()
        return not self._drafting and self._try_settle()

    def _leave(self) -> None:
        self._depth -= 1
        if not self.unsettled:
            self.network.supply.forget_stale()
        if not self._depth and not self.unsettled and self.version != self._undoable:
            self._undoable = -1
            self.network.commit()
        if self._holds_collector and not self._deferring:
            self._holds_collector = False
            gc.enable()

    def _try_settle(self) -> bool:
        if self.unsettled and self.home.enforcements:
            self.home.follow_rules()
        if self.unsettled and self.network.try_settle():
            self.journal.assign(self, "unsettled", False)
            self.watchers.meet()
        return not self.unsettled

    def settle(self) -> None:
        """Propagate now, or raise the conflict and leave the edits as they are."""
        if self._drafting:
            raise UsageError("the plan has no bounds while a repair is being sought")
        if not (self._try_settle() or self._relax()):
            raise self._explain()

    def _relax(self) -> bool:
        from ozone.plans.relaxation import relax

        return not self.quiet and relax(self.home) and self._try_settle()

    def _explain(self) -> Conflict:
        from ozone.explain.diagnosis import diagnose
        from ozone.explain.report import conflict_for
        from ozone.plans.relaxation import reversible

        unchecked = self._log[self._checked_from :]
        edited = unchecked[0].constraint if len(unchecked) == 1 else None
        with self.network.trial():
            for deadline in (
                [] if self.quiet else reversible(self.network.constraints([Kind.DEADLINE]))
            ):
                self.network.retract(*deadline.key)
                edited = None if edited == deadline else edited
            diagnosis = diagnose(self.network, edited)
        return conflict_for(diagnosis, partial(self.apply_fix, list(self._log)))

    def _conclude(self, savepoint: Savepoint) -> None:
        seen: dict[str, int] = {}
        for retries_left in range(MOST_RETRIES, -1, -1):
            try:
                return self.settle()
            except Conflict as conflict:
                repeats = seen[conflict.message] = seen.get(conflict.message, 0) + 1
                is_hopeless = not retries_left or repeats > MOST_REPEATS
                if is_hopeless or not self._handle(conflict, savepoint):
                    raise

    def _handle(self, conflict: Conflict, savepoint: Savepoint) -> bool:
        """Show the handlers the plan as it was. If one acts, make the edits again, then its own."""
        handlers = [handler for kind, handler in self.handlers if isinstance(conflict, kind)]
        if self.quiet or self._proposals is not None or not handlers:
            return False
        begin = self._checked_from
        refused = self._log[begin:]
        self.network.rollback(savepoint)
        proposals = self._proposals = []
        try:
            for handler in reversed(handlers):
                handler(conflict)
                if proposals or len(self._log) > begin:
                    break
            else:
                return False
        finally:
            self._proposals = None
        refused += self._log[begin:]
        self.network.rollback(savepoint)
        self._redo(refused, proposals)
        return True

    def apply_fix(self, edits: list[Edit], change: Change) -> None:
        if self._proposals is not None:
            self._proposals.append(change)
            return
        with self.transaction():
            self._redo(edits, [change])

    def _redo(self, edits: list[Edit], changes: list[Change]) -> None:
        for edit in edits:
            if not edit.stands:
                self._perform(edit.action, edit.args)
                self.journal.assign(edit, "stands", True)
        for change in changes:
            change()
