"""Does a write cycle suit its memory, and does a gate compute `a and b`? Times are in ns."""

from ozone.datalog import Program

cycle = Program("""
% What the processor's data sheet promises, for every write.
write(first).
time(address(W)) - time(W) in [10, 90],
time(strobe(W)) - time(address(W)) in [25, 60],
time(data(W)) - time(address(W)) in [0, 30],
time(release(W)) - time(strobe(W)) in [135, 160] :- write(W).

% What the memory needs.
needs(setup, 20).  needs(pulse, 120).  needs(data_valid, 140).
check time(strobe(W)) - time(address(W)) >= N :- write(W), needs(setup, N).
check time(release(W)) - time(strobe(W)) >= N :- write(W), needs(pulse, N).
check time(release(W)) - time(data(W)) >= N :- write(W), needs(data_valid, N).
""")
for violation in cycle.check():
    print(f"Not assured for N = {violation['N']}: {violation.rule}")
print("What is assured:")
print(cycle.query("time(release(first)) - time(data(first)) >= 130")[0].proof)

gate = Program("""
high(a, [2, 7]).  high(b, [4, 9]).  high(c, [4, 8]).
both(K) :- high(a, K), high(b, K).
check high(c, K) :- both(K).
check both(K) :- high(c, K).
""")
print("\nThe inputs are both high during", gate.query("both(K)")[0]["K"])
for violation in gate.check():
    print("but the output is high during", violation["K"])
