"""The simulated chip: its commands, counters and waveform, and plans that run on it."""

from collections import defaultdict
from itertools import combinations, permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.checks import one_in
from support.intervals import allen, label
from support.running import ozone
from vcd.reader import TokenKind, tokenize

from ozone import Activity, Conflict, LimitReached, Plan, Task, TIUMixin, UsageError
from ozone.qualitative import TIU, Command, Net, Register
from ozone.qualitative.tiu import waveform


def chain(size):
    net = Net(size)
    for one in range(size - 1):
        net.constrain(one, "b m", one + 1)
    net.constrain(0, "b o bi", size - 1)
    return net


def signals(path):
    """The times and values of each signal, by name."""
    names, changes, time = {}, defaultdict(list), 0
    with path.open("rb") as file:
        for token in tokenize(file):
            if token.kind is TokenKind.VAR:
                names[token.data.id_code] = token.data.reference
            elif token.kind is TokenKind.CHANGE_TIME:
                time = token.data
            elif token.kind in (TokenKind.CHANGE_SCALAR, TokenKind.CHANGE_VECTOR):
                changes[names[token.data.id_code]].append((time, int(token.data.value)))
    return changes


def test_the_counters_follow_the_bus_and_the_lanes():
    chip = TIU(lanes=4, clock=1000, bus_cycles=2)
    chip.send(Command.FILL, 10, 3)  # a command, two words of address and one of data; 3 passes
    chip.send(Command.SAVE)
    assert (chip.commands, chip.words, chip.cycles, chip.seconds) == (2, 5, 16, 0.016)
    assert [chip.send(Command.READ_REGISTER, each) for each in Register] == [10, 0, 0, 1]


def test_the_chip_computes_with_the_table_that_it_is_given():
    chip = TIU(intervals=4)
    assert chain(4).close(chip)
    for address in range(chip.width**2):
        chip.send(Command.WRITE_TABLE, address, 0)
    for command in (Command.ENLARGE, Command.CLOSE):
        chip.send(command)
    assert not chip.send(Command.WAIT, 100)
    assert chip.send(Command.READ_REGISTER, Register.EMPTY)
    assert chain(4).close(chip), "the driver loads its table again"


def test_more_lanes_take_fewer_cycles_for_the_same_labels():
    cycles = []
    for lanes in (1, 4, 64):
        chip, net = TIU(lanes=lanes, intervals=12), chain(12)
        net.close(chip)
        before = chip.cycles
        net.close(chip)
        cycles.append(chip.cycles - before)
        assert chip.triangles == chip.sweeps * 220
        assert all(net.label(a, b) == ("b",) for a, b in combinations(range(12), 2) if b > a + 1)
    assert cycles[0] > cycles[1] > cycles[2]


@pytest.mark.parametrize(
    ("exchange", "words"),
    [
        ((99,), "cannot carry"),
        ((Command.READ_EDGE, -1), "cannot carry"),
        ((Command.WRITE_EDGE, 0, 1 << 14), "cannot carry"),
        ((Command.WRITE_EDGE, 3, 1), "WRITE_EDGE has no address 3"),
        ((Command.READ_EDGE, 2**70), "READ_EDGE has no address"),
        ((Command.WRITE_TABLE, 196), "no address 196"),
        ((Command.WRITE_CONVERSE, 14), "no address 14"),
        ((Command.READ_REGISTER, 4), "no address 4"),
        ((Command.FILL, 7), "room for 6 edges"),
        ((Command.RESTORE,), "no saved memory"),
    ],
)
def test_a_bad_command_is_refused(exchange, words):
    chip = TIU(intervals=4)
    chip.send(Command.FILL, 3, 1)
    with pytest.raises(UsageError, match=words):
        chip.send(*exchange)


def test_the_limits_of_a_chip_are_named():
    with pytest.raises(UsageError, match="5 intervals, and the TIU room for 4"):
        chain(5).close(TIU(intervals=4))
    with pytest.raises(UsageError, match="width must be from 1 to 28"):
        TIU(29)
    plan = Plan()
    for one, other in combinations([plan.add(Task(name)) for name in "abcd"], 2):
        one.relate(other, "b bi")
    with pytest.raises(LimitReached, match="room for only 1 saved"):
        plan.solve(method=TIU(depth=1))


def test_the_waveform_shows_every_cycle_and_command(tmp_path):
    path, out = tmp_path / "net.sit", tmp_path / "chip.vcd"
    path.write_text("intervals a, b, c\neach of a, b, c (b bi)")
    options = "--method", "tiu", "--lanes", 64, "--waveform", out, "--json"
    report, found = ozone("solve", path, *options).answer["tiu"], signals(out)
    rises = {name: [time for time, value in found[name] if value] for name in ("clock", "bus")}
    assert rises["clock"] == [100_000 * cycle for cycle in range(report["cycles"] + 1)]
    assert {Command.ENLARGE, Command.CLOSE, Command.SAVE} <= {n for _, n in found["command"]}
    assert len(rises["bus"]) == report["commands"]
    assert {value for _, value in found["busy"]} == {0, 1}
    assert report == ozone("solve", path, *options[:4], "--json").answer["tiu"]


def test_a_full_waveform_does_not_stop_the_chip(tmp_path, monkeypatch):
    monkeypatch.setattr(waveform, "MOST_CYCLES", 50)
    with (chip := TIU(intervals=4)).waveform(out := tmp_path / "chip.vcd"):
        assert chain(4).close(chip)
    assert signals(out)["clock"][-1] == (50 * 100_000, 1)


@one_in(5)
@given(st.randoms(use_true_random=True))
def test_a_plan_on_the_chip_equals_one_in_software(random):
    class OnChip(TIUMixin, Activity):
        tiu = TIU(lanes=random.choice([1, 8]), intervals=5)

    plans = Plan(), Plan()
    for name in "abcde":
        settings = {"duration": (random.randint(1, 3), 6), "deadline": random.choice([None, 9])}
        for plan, cls in zip(plans, (Task, OnChip), strict=True):
            plan.add(cls(name, **settings))

    def outcome(plan, one, other, names):
        try:
            plan[one].relate(plan[other], names)
        except Conflict as conflict:
            return conflict.culprits
        return [(a.bounds, a.relation_to(b)) for a, b in permutations(plan, 2)]

    def is_solved(plan):
        try:
            times = plan.solve()
        except Conflict:
            return False
        return all(allen(times[r.source], times[r.target]) in r.any for r in plan.relations)

    edits = [(*random.sample("abcde", 2), label(random)) for _ in range(7)]
    for edit in [("a", "b", "b bi"), *edits]:
        assert outcome(plans[0], *edit) == outcome(plans[1], *edit)
    assert is_solved(plans[0]) == is_solved(plans[1])
    assert OnChip.tiu.commands
