#!/usr/bin/env python3
"""Compare each goal and hypothesis set with the one that Rodin generated.

    compare_with_rodin.py [--obligo PATH] [--list] PROJECT...

A project is a folder with the model in `model/` and Rodin's `.bpo` files in `bpo/`. Rodin's formulas
are read and printed again by obligo, and bound variables are numbered, so that only real
differences remain. Fails if a difference is of no known kind.
"""

from __future__ import annotations

import argparse
import json
import re
import subprocess
import sys
import tempfile
import xml.etree.ElementTree as ET
from collections import Counter
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

CORE = "org.eventb.core."
NAME = r"[^\W\d]\w*'?"


@dataclass
class Sequent:
    types: dict[str, str]
    hypotheses: list[str]
    goal: str


def rodin_sequents(file: Path) -> dict[str, Sequent]:
    root = ET.parse(file).getroot()
    groups = {group.attrib["name"]: group for group in root.findall(CORE + "poPredicateSet")}

    @cache
    def gather(group: ET.Element) -> tuple[dict[str, str], list[str]]:
        types: dict[str, str] = {}
        facts: list[str] = []
        if parent := group.get(CORE + "parentSet"):
            types, facts = gather(groups[re.sub(r"\\(.)", r"\1", parent.split("poPredicateSet#", 1)[1])])
        own = {e.attrib["name"]: e.attrib[CORE + "type"] for e in group.findall(CORE + "poIdentifier")}
        return types | own, facts + [e.attrib[CORE + "predicate"] for e in group.findall(CORE + "poPredicate")]

    return {
        "".join(sequent.attrib["name"].split()): Sequent(
            *gather(sequent.findall(CORE + "poPredicateSet")[0]),
            sequent.findall(CORE + "poPredicate")[0].attrib[CORE + "predicate"],
        )
        for sequent in root.findall(CORE + "poSequent")
    }


def run(obligo: str, *arguments: str) -> Any:
    done = subprocess.run([obligo, *arguments, "--format", "json"], check=False, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr[:2000])
    return json.loads(done.stdout)


def reprint(obligo: str, sequents: list[Sequent]) -> dict[str, str]:
    """Each of Rodin's formulas as obligo prints it. A context cannot declare `x'`, so it has `x_p_`."""
    scopes: dict[str, dict[str, str]] = {}
    for sequent in sequents:
        for formula in (f for f in [*sequent.hypotheses, sequent.goal] if f not in scopes):
            used = {name: sequent.types[name] for name in re.findall(NAME, formula) if name in sequent.types}
            sets = {name for ty in used.values() for name in re.findall(NAME, ty) if name in sequent.types}
            scopes[formula] = used | {name: sequent.types[name] for name in sets}
    text = ""
    for index, (formula, types) in enumerate(scopes.items()):
        constants = {name: ty for name, ty in types.items() if ty != f"ℙ({name})"}
        sets = set(types) - set(constants)
        text += f"context c{index} " + (f"sets {' '.join(sets)} " if sets else "")
        text += (f"constants {' '.join(constants)} " if constants else "") + "axioms "
        text += "".join(f"@t{at} ({name}) ∈ ({ty}) " for at, (name, ty) in enumerate(constants.items()))
        text += f"@it {formula} end\n"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "rodin.eventb").write_text(text.replace("'", "_p_"))
        contexts = run(obligo, "check", folder)["components"]
    printed = [context["context"]["axioms"][-1]["formula"].replace("_p_", "'") for context in contexts]
    return dict(zip(scopes, printed, strict=True))


@cache
def canonical(formula: str) -> str:
    """Without bound names, and without the parentheses in which flattened `∧` and `∪` differ."""
    bound = {name for names in re.findall(r"[∀∃λ⋃⋂{]([^·∣{}∀∃]*) ·", formula) for name in re.findall(NAME, names)}
    return re.sub(r"[() ]", "", re.sub(NAME, lambda name: "•" if name[0] in bound else name[0], formula))


def differences(kind: str, ours: Sequent, theirs: Sequent) -> set[str]:
    found = set()
    if canonical(ours.goal) != canonical(theirs.goal):
        total = r" ∧ \S+ ∈ dom\((prj[12])\) ∧ \1 ∈ [^∧]*$"
        trivial = canonical(ours.goal) == canonical(re.sub(total, "", theirs.goal))
        found.add("Rodin's WD asks that a projection is a total function" if trivial else "UNEXPLAINED goal")
    mine, rodins = ({canonical(h): h for h in side.hypotheses} for side in (ours, theirs))
    for formula in (rodins[key] for key in rodins.keys() - mine.keys()):
        if kind in ("WD", "FIS") and "'" in formula:
            found.add("Rodin's WD or FIS assumes an after-value")
        elif kind == "VAR" and canonical(formula) == "¬" + canonical(theirs.goal).replace("⊆", "="):
            found.add("Rodin's VAR of an anticipated event assumes that the variant changes")
        else:
            found.add(f"UNEXPLAINED hypothesis of Rodin: {formula}")
    for formula in (mine[key] for key in mine.keys() - rodins.keys()):
        if kind in ("WD", "FIS") and (formula.startswith("∃") or formula.endswith("≠ ∅")):
            found.add("obligo's WD or FIS assumes that the abstract action is feasible")
        else:
            found.add(f"UNEXPLAINED hypothesis of obligo: {formula}")
    return found or {"the same"}


def compare(obligo: str, project: Path, listing: bool) -> Counter[str]:
    generated = run(obligo, "obligations", str(project / "model"))
    shared = {c["name"]: [h["formula"] for h in c["hypotheses"]] for c in generated["components"]}
    rodin = {file.stem: rodin_sequents(file) for file in (project / "bpo").glob("*.bpo")}
    printed = reprint(obligo, [sequent for file in rodin.values() for sequent in file.values()])
    counts: Counter[str] = Counter()
    for entry in generated["obligations"]:
        own = shared[entry["component"]][: entry["shared"]] + [h["formula"] for h in entry["hypotheses"]]
        raw = rodin[entry["component"]]["".join(entry["name"].split())]
        theirs = Sequent(raw.types, [printed[h] for h in raw.hypotheses], printed[raw.goal])
        found = differences(entry["name"].rsplit("/", 1)[-1], Sequent({}, own, entry["goal"]), theirs)
        counts.update(found)
        if listing and "UNEXPLAINED goal" in found:
            print(project.name, entry["component"], entry["name"], entry["goal"], theirs.goal, sep="\n  ")
    return counts


def main() -> int:
    cli = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    cli.add_argument("projects", nargs="+", type=Path)
    cli.add_argument("--obligo", default="target/release/obligo")
    cli.add_argument("--list", action="store_true", help="print the goals that differ")
    args = cli.parse_args()
    total: Counter[str] = Counter()
    for project in args.projects:
        total += compare(args.obligo, project, args.list)
    for kind, count in total.most_common():
        print(f"{count:6} {kind}")
    return any(kind.startswith("UNEXPLAINED") for kind in total)


if __name__ == "__main__":
    sys.exit(main())
