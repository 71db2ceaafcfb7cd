"""Runs the same system calls on a mount and on a local directory, and reports where they differ.

    python3 cli/src/test/python/oracle MOUNT LOCAL --seeds 1 2 3
    python3 cli/src/test/python/oracle MOUNT LOCAL --scripts renames times
    python3 cli/src/test/python/oracle MOUNT LOCAL --replay 'ann mkdir d 755; bob rmdir d'

Needs root, and a mount with allow_other. A difference is cut down to a few steps for --replay.
"""
import argparse
import os
import resource
import sys
import time
import uuid
from dataclasses import dataclass
from typing import Callable, Iterable

from chance import random_steps
from scripts import GROUPS
from side import Facts, Side, exact_tree
from steps import Step

STEPS_BETWEEN_TREES = 50


@dataclass
class Difference:
    steps: list[str]
    facts: dict[str, tuple[object, object]]
    sides: tuple[str, str] = ("mount", "local")

    def kinds(self) -> set[str]:
        return {fact.split()[0] for fact in self.facts}

    def __str__(self) -> str:
        lines = [f"  {fact}: {self.sides[0]} {ours}, {self.sides[1]} {theirs}" for fact, (ours, theirs) in self.facts.items()]
        return "\n".join(line[:1500] for line in ["  " + "; ".join(self.steps), *lines[:6]])


def unequal(ours: Facts, theirs: Facts) -> dict[str, tuple[object, object]]:
    return {fact: (ours.get(fact), theirs.get(fact)) for fact in ours | theirs if ours.get(fact) != theirs.get(fact)}


class Oracle:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options, self.steps_run = options, 0

    def compare(self, script: Callable[[Side], Iterable[str]]) -> Difference | None:
        name = uuid.uuid4().hex[:12]
        mount, local = Side(f"{self.options.mount}/{name}"), Side(f"{self.options.local}/{name}")
        done: list[str] = []
        try:
            for line in script(local):
                done.append(line.strip())
                self.steps_run += 1
                step = Step(line)
                facts = unequal(mount.run(step), local.run(step))
                if not facts and len(done) % STEPS_BETWEEN_TREES == 0:
                    facts = unequal(mount.tree(), local.tree())
                if facts:
                    return Difference(done, facts)
            if facts := unequal(mount.close_descriptors() | mount.tree(), local.close_descriptors() | local.tree()):
                return Difference(done, facts)
        finally:
            mount.close()
            local.close()
        if self.options.other and (facts := unequal(exact_tree(mount.root), exact_tree(f"{self.options.other}/{name}"))):
            return Difference(done, facts, ("mount", "other mount"))
        return None

    def shrink(self, found: Difference) -> Difference:
        """Drops ever shorter runs of steps, for as long as a difference of the same kind remains."""
        deadline = time.monotonic() + self.options.shrink_seconds
        width = len(found.steps) // 2
        while width:
            start = 0
            while start < len(found.steps) and time.monotonic() < deadline:
                shorter = self.compare(lambda _: found.steps[:start] + found.steps[start + width:])
                if shorter and shorter.kinds() & found.kinds():
                    found = shorter
                else:
                    start += width
            width //= 2
        return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("mount", type=os.path.abspath)
    parser.add_argument("local", type=os.path.abspath)
    parser.add_argument("--other", type=os.path.abspath, help="MOUNT through a second mount, which must agree at the end")
    parser.add_argument("--seeds", type=int, nargs="+", default=[])
    parser.add_argument("--steps", type=int, default=300, help="for each seed")
    parser.add_argument("--scripts", nargs="+", choices=["all", *GROUPS], default=[])
    parser.add_argument("--replay", action="append", default=[])
    parser.add_argument("--shrink-seconds", type=float, default=10)
    options = parser.parse_args()
    groups = GROUPS if "all" in options.scripts else options.scripts
    texts = [("replay", text) for text in options.replay]
    texts += [(f"{group} {number}", text) for group in groups for number, text in enumerate(GROUPS[group]())]
    runs = [(label, lambda _, text=text: text.split(";")) for label, text in texts]
    runs += [(f"seed {seed}", lambda local, seed=seed: random_steps(seed, options.steps, local)) for seed in options.seeds]
    if not runs:
        parser.error("give --seeds, --scripts or --replay")

    os.umask(0)
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    sys.stdout.reconfigure(errors="backslashreplace", line_buffering=True)
    oracle, differing = Oracle(options), 0
    for label, script in runs:
        if found := oracle.compare(script):
            differing += 1
            print(f"{label} differs:\n{oracle.shrink(found)}")
    print(f"{len(runs)} runs, {oracle.steps_run} steps, {differing} differ")
    return 1 if differing else 0


sys.exit(main())
