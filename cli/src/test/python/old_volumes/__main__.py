"""Writes or reads the volumes that are kept from a release. Their ports are fixed, and so this runs
in a network namespace of its own.

    write LAUNCHER SCRATCH DIRECTORY   fills DIRECTORY with listing.txt and an archive for each scheme
    read LAUNCHER SCRATCH ARCHIVE      prints the listing of the volume in ARCHIVE
"""

import contextlib
import glob
import os
import signal
import subprocess
import sys

import tree

SCHEMES = {"replicated": "replica:3", "coded": "ec:2+1"}
action, launcher, scratch, subject = sys.argv[1], *map(os.path.abspath, sys.argv[2:])


def run(*words):
    subprocess.run(words, check=True, stdout=sys.stderr, timeout=100)


@contextlib.contextmanager
def mounted(data, *options, stop=signal.SIGTERM):
    point = data + ".mount"
    up = subprocess.Popen([launcher, "up", point, "--data", data, *options], stdout=subprocess.PIPE)
    if not up.stdout.readline().startswith(b"Mounted"):
        sys.exit(f"up could not open {data}")
    os.chdir(point)
    yield
    os.chdir("/")
    up.send_signal(stop)
    if up.wait(100) != 0 and stop == signal.SIGTERM:
        sys.exit(f"up did not stop cleanly on {data}")


def write():
    # The listing comes from the local disk, so it owes nothing to the code under test.
    os.mkdir(f"{scratch}/local")
    os.chdir(f"{scratch}/local")
    tree.first_half()
    tree.second_half()
    expected = tree.listing()
    os.makedirs(subject, exist_ok=True)
    for name, scheme in SCHEMES.items():
        data = f"{scratch}/{name}"
        # A clean stop leaves a Raft snapshot. A kill leaves a log and a journal to replay.
        with mounted(data, "--scheme", scheme):
            tree.first_half()
        with mounted(data, stop=signal.SIGKILL):
            tree.second_half()
            if tree.listing() != expected:
                sys.exit(f"the volume differs from the local disk:\n{tree.listing()}\n{expected}")
            run(launcher, "admin", "--socket", data, "repair")
        if not glob.glob(f"{data}/node0/consensus/log/*/sm/snapshot-*"):
            sys.exit("the clean stop left no Raft snapshot")
        # The next start makes these again.
        left_out = [f"--exclude={entry}" for entry in ("certs", "ballast", "LOG*", "node?/admin.sock")]
        run("tar", "-C", data, *left_out, "--sort=name", "-cJf", f"{subject}/{name}.tar.xz", ".")
    with open(f"{subject}/listing.txt", "w") as file:
        file.write(expected)


def read():
    data = f"{scratch}/data"
    os.mkdir(data)
    run("tar", "-C", data, "-xf", subject)
    with mounted(data):
        print(tree.listing(), end="")
        tree.save("new", tree.text(b"new", 1_000))
        run(launcher, "admin", "--socket", data, "scrub")
        run(launcher, "admin", "--socket", data, "snapshot", "create", "upgraded")
        os.remove("new")
        run(launcher, "admin", "--socket", data, "gc", "--keep-history")
        run(launcher, "restore", "new")
        run("cmp", "new", ".coaresfs/snapshots/upgraded/new")


os.umask(0o022)
run("ip", "link", "set", "lo", "up")
{"write": write, "read": read}[action]()
