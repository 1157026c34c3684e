#!/usr/bin/env python3
"""Delete the witnesses from Rodin projects, and count the events that still prove through REF.

without_witnesses.py [--obligo PATH] MODEL_FOLDER...
"""

from __future__ import annotations

import argparse
import json
import subprocess
import tempfile
import xml.etree.ElementTree as ET
from pathlib import Path

CORE = "org.eventb.core."


def strip(model: Path, into: Path) -> list[str]:
    """Copies the model without its witnesses, and returns each `Machine/event` that had one."""
    events = []
    for file in sorted(model.glob("*.bu[mc]")):
        tree = ET.parse(file)
        for event in tree.findall(CORE + "event"):
            witnesses = event.findall(CORE + "witness")
            events += [f"{file.stem}/{event.attrib[CORE + 'label']}"] if witnesses else []
            for witness in witnesses:
                event.remove(witness)
        tree.write(into / file.name, encoding="utf-8")
    return events


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("models", nargs="+", type=Path)
    cli.add_argument("--obligo", default="target/release/obligo")
    args = cli.parse_args()
    proved = total = 0
    for model in args.models:
        with tempfile.TemporaryDirectory() as folder:
            if not (events := strip(model, Path(folder))):
                continue
            only = [word for event in events for word in ("--only", f"{event}/")]
            command = [args.obligo, "prove", folder, "--no-cache", "--no-magic", "--format", "json", *only]
            entries = json.loads(subprocess.run(command, check=False, capture_output=True).stdout)["obligations"]
        unproved = [f"{e['component']}/{e['name']}" for e in entries if e["verdict"] != "proved"]
        failed = [event for event in events if any(name.startswith(f"{event}/") for name in unproved)]
        proved, total = proved + len(events) - len(failed), total + len(events)
        for name in unproved:
            print("not proved:", name)
    print(f"{proved} of {total} events prove without their witnesses")


if __name__ == "__main__":
    main()
