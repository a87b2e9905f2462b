"""A patient's record is checked against its guideline, and then mended."""

from pathlib import Path

from ozone.datalog import Program

record = Program.load(Path(__file__).with_name("guideline.tdl"))
print("At risk during", *(each["K"] for each in record.query("at_risk(K)")))
for violation in record.check():
    print("", violation, violation.proof, sep="\n")

mended = Program(record.text + "time(evening) <= 18. dose(c, 30).")
print("\nWith the nurse's word and an earlier dose of c:", len(mended.check()), "violations")
