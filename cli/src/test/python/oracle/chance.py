"""Seeded random steps, which look at the local tree so that most of them have something to act on."""
import os
import random
import shlex
from typing import Iterator

from side import Side, walk
from steps import USERS

NAMES = ["a", "b", "c", "d", "é \t", "\udcff\udcfe"]
KEYS = ["user.a", "user.b", "trusted.c"]
TIMES = ["now", "omit", "0", "-1", "-1234567890123456789", "1000000000999999999", "5000000000000000001"]
LENGTHS = [0, 1, 7, 100, 4095, 4096, 5000, 70_000, 300_000, 1_100_000]

# Each form is a weight and a step whose {fields} are drawn by the method of that name.
FORMS = [
    (6, "create {new} {mode} {length}"), (6, "mkdir {new} {directory_mode}"), (2, "mknod {new} {mode} {node}"),
    (1, "bind {new}"), (2, "symlink {new} {target}"), (3, "link {old} {new}"),
    (4, "unlink {old}"), (3, "rmdir {directory}"),
    (4, "rename {old} {new}"), (3, "rename {old} {old} {rename_flag}"), (1, "rename {directory} {directory}"),
    (8, "open {slot} {file} {open_flags}"), (3, "open {slot} {new} RDWR,CREAT {mode}"),
    (1, "open {slot} {old} RDONLY"), (2, "close {open}"), (2, "fsync {open}"),
    (5, "write {open} {length} {seed}"), (5, "pwrite {open} {offset} {length} {seed}"),
    (2, "read {open} {length}"), (4, "pread {open} {offset} {length}"), (1, "lseek {open} {offset} {whence}"),
    (2, "mapwrite {open} {offset} {length} {seed}"), (2, "copy {open} {offset} {open} {offset} {length}"),
    (2, "truncate {file} {offset}"), (2, "ftruncate {open} {offset}"),
    (2, "fallocate {open} {fallocate_mode} {offset} {length}"),
    (4, "chmod {old} {mode}"), (1, "fchmod {open} {mode}"),
    (3, "chown {old} {uid} {gid}"), (1, "lchown {old} {uid} {gid}"), (1, "fchown {open} {uid} {gid}"),
    (3, "utimens {old} {time} {time}"), (2, "futimens {open} {time} {time}"),
    (3, "setxattr {old} {key} {value_length} {xattr_flag}"), (1, "getxattr {old} {key}"),
    (1, "listxattr {old}"), (1, "removexattr {old} {key}"),
    (1, "listdir {directory}"), (1, "access {old}"), (1, "readlink {old}"), (1, "umask {mask}"),
]
CHOICES = {
    "node": ["file", "fifo", "char", "block"], "rename_flag": ["plain", "plain", "noreplace", "exchange", "exchange"],
    "open_flags": ["RDWR"] * 4 + ["RDONLY", "WRONLY", "RDWR,APPEND", "RDWR,TRUNC", "WRONLY,CREAT,TRUNC", "RDWR,SYNC",
                                  "WRONLY,DSYNC,APPEND", "RDWR,CREAT,EXCL", "RDWR,NOFOLLOW"],
    "slot": ["0", "1", "2", "3"], "whence": ["SET", "CUR", "END"], "fallocate_mode": ["punch", "punch", "extend"],
    "directory_mode": ["777", "777", "775", "755", "700", "1777", "2777", "3775"], "mask": ["0", "0", "2", "22", "77"],
    "uid": [-1, -1, *(user.uid for user in USERS.values())], "gid": [-1, 3000, *(user.gid for user in USERS.values())],
    "time": TIMES, "key": KEYS, "value_length": [0, 1, 200], "xattr_flag": ["any", "any", "create", "replace"],
    "length": LENGTHS, "seed": range(1000),
}


class Fields:
    """Draws a new value each time that a form asks for a field."""

    def __init__(self, rng: random.Random, local: Side) -> None:
        os.chdir(local.root)
        self.rng, self.slots = rng, sorted(local.calls.descriptors)
        self.paths, self.umask = list(walk()), local.calls.mask

    def __getitem__(self, field: str) -> str:
        return shlex.quote(str(self.rng.choice(CHOICES[field]) if field in CHOICES else getattr(self, field)()))

    def among(self, paths: list[str]) -> str:
        return self.rng.choice(paths) if paths and self.rng.random() < 0.95 else self.new()

    def new(self) -> str:
        parents = [path for path in self.paths if os.path.isdir(path) or self.rng.random() < 0.05]
        return os.path.join(self.rng.choice(["", *parents]), self.rng.choice(NAMES))

    def old(self) -> str:
        return self.among(self.paths)

    def file(self) -> str:
        return self.among([path for path in self.paths if os.path.isfile(path)])

    def directory(self) -> str:
        return self.among([path for path in self.paths if os.path.isdir(path)])

    def target(self) -> str:
        """Never absolute and never upwards: root follows these links, and must stay in the tree."""
        return "/".join(self.rng.choices(NAMES, k=self.rng.choice([1, 1, 2])))

    def open(self) -> str:
        return self.rng.choice(self.slots or ["0"])

    def offset(self) -> int:
        return self.rng.randint(0, self.rng.choice(LENGTHS))

    def mode(self) -> str:
        mode = self.rng.choice([0o777, 0o777, 0o666, 0o664, 0o750, self.rng.randrange(0o1000)])
        mode |= self.rng.choice([0, 0, 0o4000, 0o2000, 0o6000, 0o1000])
        return f"{mode:o}"


def random_steps(seed: int, count: int, local: Side) -> Iterator[str]:
    rng = random.Random(seed)
    weights, forms = zip(*FORMS)
    for _ in range(count):
        user = rng.choice(["root", "root", "ann", "ann", "ann", "bob", "bob", "eve"])
        yield f"{user} {rng.choices(forms, weights)[0].format_map(Fields(rng, local))}"
