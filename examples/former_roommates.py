"""Common sense with few dates: who stands how to whom now, and when was the gun loaded?"""

from ozone.datalog import Program

story = Program("""
time(now) = 0.  % in minutes
% A relation is an argument, so that a goal can ask for it.
relation(john, shares_a_flat_with, fred, once).  end(once) < time(now).
relation(john, owes, fred, debt).  relation(john, hates, fred, grudge).
relation(john, threatens, fred, threat).
time(now) {during} interval(debt).  interval(debt) {contains} interval(grudge).
interval(grudge) {contains} interval(threat).  time(now) {during} interval(threat).

did(john, unload, u).  time(u) = -10.
did(john, load, l).  time(l) > time(u).  time(l) < time(now).
state(gun, aimed_at_fred, threat).
undone(A) :- did(_, load, A), did(_, unload, B), time(B) > time(A).
state(gun, loaded, [A, now + 1]) :- did(_, load, A), not undone(A).
""")
print(
    "John",
    ", ".join(str(each["R"]) for each in story.query("relation(john, R, fred, now)")),
    "Fred.",
)
print("The gun is", " and ".join(str(each["S"]) for each in story.query("state(gun, S, now)")))
for span in ("[-9, -1]", "[-5, -1]"):
    print(
        f"Was it surely loaded in {span}?", bool(story.query(f"did(_, load, L), time(L) in {span}"))
    )
print("", story.query("relation(john, hates, fred, now)")[0].proof, sep="\n")
