"""Fixed scripts for the corners that chance is slow to reach. They say what to do, never what to
expect: the local disk knows that. Steps are separated by semicolons."""
from itertools import product
from typing import Iterator

Scripts = Iterator[str]
MAKERS = {"file": "create {0} {1} 10", "directory": "mkdir {0} {1}", "fifo": "mknod {0} {1} fifo",
          "char": "mknod {0} {1} char", "block": "mknod {0} {1} block", "socket": "bind {0}",
          "symlink": "symlink {0} nowhere"}
# Every call that takes a path, with "f" as the other party where it needs one.
PATH_CALLS = ["stat {}", "open 0 {} RDONLY", "open 0 {} WRONLY,CREAT", "chmod {} 640", "chown {} -1 3000",
              "lchown {} -1 2001", "truncate {} 3", "utimens {} 1 2", "readlink {}", "listdir {}", "access {}",
              "setxattr {} user.a 1", "unlink {}", "mkdir {} 755", "rmdir {}", "mknod {} 644 fifo", "unlink {}",
              "symlink {} f", "unlink {}", "link f {}", "link {} g", "rename {} h", "rename f {}"]
MIB = 1 << 20


def make(user: str, kind: str, path: str, mode: str = "755") -> str:
    return f"{user} {MAKERS[kind].format(path, mode)}"


def remove(user: str, kind: str, path: str) -> str:
    return f"{user} {'rmdir' if kind == 'directory' else 'unlink'} {path}"


def each(*parts: object) -> str:
    """One step for every combination of the parts that are lists."""
    return ";".join(" ".join(map(str, words)) for words in product(*(p if isinstance(p, list) else [p] for p in parts)))


def creation() -> Scripts:
    for kind in MAKERS:
        over = ";".join(make("root", other, "x") for other in MAKERS)
        yield f"{make('root', kind, 'x')}; {over}; root create f 644; root link f x; {remove('root', kind, 'x')}"
        yield ";".join(f"ann umask {mask}; {make('ann', kind, 'x' + mask, '7777')}" for mask in ("0", "22", "501"))
        yield (f"root mkdir d 777; root chown d 0 3000; root chmod d 2777; {make('ann', kind, 'd/a', '2775')};"
               f"{make('eve', kind, 'd/e', '2775')}; root chmod d 2555; {make('ann', kind, 'd/b')}")


def paths() -> Scripts:
    deep = "/".join(["d" * 255] * 15)
    setup = "ann create f 644; ann symlink loop pool; ann symlink pool loop; ann mkdir shut 777; ann create shut/x 666; ann chmod shut 666;"
    for path in ["missing/x", "f/x", "f/", "new/", "loop", "loop/x", "shut/x", "''", "n" * 255, "n" * 256, "n" * 256 + "/x"]:
        yield setup + ";".join("ann " + call.format(path) for call in PATH_CALLS)
    nest = ";".join(f"ann mkdir {deep[:256 * depth - 1]} 755" for depth in range(1, 16))
    yield f"{nest};" + each("ann", ["mkdir"], [f"{deep}/{'x' * 255}", f"{deep}/{'x' * 253}/yz"], "755")
    yield "ann pathconf .;" + ";".join(f"ann symlink s{n} {'t' * n}; ann readlink s{n}" for n in (1, 255, 256, 4095, 4096))
    yield "ann mkdir d 755; ann mkdir d/e 755;" + each("ann", ["rmdir", "unlink", "listdir"], ["d/e/.", "d/e/..", "d"])


def renames() -> Scripts:
    kinds = ["file", "directory", "symlink", "fifo"]
    for old, new, flag in product(kinds, [*kinds, None], ["plain", "noreplace", "exchange"]):
        target = make("ann", new, "q/y") + ";" if new else ""
        yield f"ann mkdir q 755; {make('ann', old, 'x')}; {target} ann rename x q/y {flag}"
    for kind in MAKERS:
        yield f"{make('root', kind, 'x')}; root rename x x; root rename x y; root create z 644; root link z w; root rename y z; root stat w"
    yield "ann create x 644; ann link x y;" + each("ann rename x y", ["plain", "noreplace", "exchange"])
    tree = "ann mkdir a 777; ann mkdir a/b 777; ann mkdir a/b/c 777; ann mkdir e 755;"
    for flag in ("plain", "exchange"):
        yield tree + each("ann rename", ["a a/b/c/x", "a a/b/c", "a/b/c a", "a/b/c a/b", "a/b/. x", "a/b/.. x", "e a"], flag)
    yield tree + "bob rename e f; bob rename f a/f; ann rename f a/b/f; ann stat a/b/f/..; ann rename a/b/f a/b/c"


def sticky() -> Scripts:
    for kind, keeper, owner in product(["file", "directory", "symlink"], [0, 1002], [1001, 1002]):
        yield (f"root mkdir d 1777; root chown d {keeper} 0; {make('root', kind, 'd/x', '777')}; root lchown d/x {owner} 0;"
               f"{make('bob', kind, 'mine')}; bob rename d/x d/y; bob rename d/y d/x; bob rename mine d/x exchange;"
               f"bob rename mine d/x; {remove('bob', kind, 'd/x')}")


def links() -> Scripts:
    for kind in MAKERS:
        yield (f"{make('root', kind, 'x')}; root mkdir d 755; root link x d/y; root link d/y z; root lchown z 1001 2001;"
               "ann link z d/w; ann unlink d/y; root unlink x; root stat z; root rmdir z; root rmdir d; root unlink z; root stat d/y")
    use = "ann pwrite 0 5 5000; ann pread 0 0 9000; ann ftruncate 0 77; ann fchmod 0 600; ann fchown 0 -1 3000; ann futimens 0 5 6; ann fsync 0; ann pread 0 0 9000; ann listdir ."
    for away in ("unlink x", "rename y x"):
        yield f"ann create x 644 100; ann create y 644 7; ann open 0 x RDWR; ann {away}; {use}"
    yield "ann mkdir d 777; ann symlink d/d x; ann create b 4666 4096; ann rename d/d b exchange; ann link d/d d/b"
    yield "ann mkdir d 755; ann open 0 d RDONLY; ann rmdir d; ann fsync 0; ann fchmod 0 700; ann mkdir d 755"


def permissions() -> Scripts:
    users = ["ann", "bob", "eve", "root"]
    for mode in ("640", "461", "016", "000"):
        yield f"ann create f {mode} 10;" + each(users, ["open 0 f RDONLY", "open 0 f WRONLY", "open 0 f RDONLY,TRUNC", "truncate f 5", "access f", "utimens f now now", "utimens f 1 omit"])
    for mode in ("750", "370", "615"):
        yield f"ann mkdir d 777; ann chown d -1 3000; ann chmod d {mode};" + each(users, ["listdir d", "create d/x 644", "stat d/x", "unlink d/x"])
    yield "ann open 0 f RDWR,CREAT 0; ann write 0 10; ann ftruncate 0 4; ann pread 0 0 9; ann truncate f 1"
    for kind in MAKERS:
        yield (f"{make('root', kind, 'x')}; root lchown x 1001 5; ann chmod x 7777; bob chmod x 0; bob lchown x -1 -1; ann lchown x -1 -1;"
               "ann lchown x 1002 -1; ann lchown x -1 2002; ann lchown x 1001 3000; ann chmod x 7777; root lchown x 4000000000 4000000001")
    yield "ann create f 644; ann symlink s f; ann chmod s 600; ann chown s -1 3000; ann truncate s 9; ann stat f; ann unlink f; ann open 0 s WRONLY,CREAT; ann stat f"
    for kind in ("file", "directory", "fifo", "socket", "symlink"):
        yield f"{make('ann', kind, 'x')};" + each("ann open 0 x", ["WRONLY", "RDWR,TRUNC", "RDONLY,DIRECTORY", "RDONLY,NOFOLLOW", "RDONLY,CREAT,EXCL"]) + "; ann truncate x 0; ann truncate x -1"


def setuid() -> Scripts:
    changes = ["write 0 5", "ftruncate 0 3", "truncate f 30", "open 1 f WRONLY,TRUNC", "fallocate 0 punch 0 5",
               "copy 0 0 0 50 5", "chown f -1 -1", "chown f -1 3000"]
    for user, mode in product(["ann", "bob", "eve", "root"], ["6777", "6767"]):
        yield "ann create f 777 10; ann open 0 f RDWR;" + ";".join(f"ann pwrite 0 0 10; ann chmod f {mode}; {user} {change}" for change in changes)


def times() -> Scripts:
    moments = ["-2000000000999999999", "-1", "0", "2147483648000000000", "4294967296000000001", "9000000000123456789"]
    for kind in ("file", "directory", "symlink", "fifo"):
        yield f"{make('ann', kind, 'x')};" + each("ann utimens x", [f"{t} {int(t) + 1}" for t in moments]) + ";" + each("ann utimens x", ["now", "omit", "7"], ["now", "omit", "8"])
    for later in ("close 0", "fsync 0", "fchmod 0 600", "rename f g", "link f g", "write 0 0", "write 0 1", "ftruncate 0 5000", "truncate f 5000"):
        for setter in ("futimens 0", "utimens f"):
            yield f"ann open 0 f RDWR,CREAT; ann write 0 5000; ann {setter} 11 12; ann {later}"
    yield "ann create f 644; ann open 0 f RDWR,TRUNC; ann close 0; ann open 0 f RDWR,CREAT; ann read 0 1; ann close 0"


def xattrs() -> Scripts:
    for kind in ("file", "directory", "symlink", "fifo"):
        yield f"{make('ann', kind, 'x')};" + ";".join(
            f"{user} getxattr x {key}; {user} setxattr x {key} 9; {user} listxattr x; {user} removexattr x {key}"
            for user, key in product(["ann", "eve", "root"], ["user.a", "trusted.a", "security.a"]))
    yield ("ann create f 644;" + each("ann setxattr f user.a", ["5 replace", "0 create", "6 create", "3000 replace", "65537"]) + ";"
           + each("ann", ["getxattr f user.a", "listxattr f"], [0, 1, 3000]) + ";"
           + each("ann setxattr f", ["user.", "other.a", "plain", "user." + "k" * 250, "user." + "k" * 251], "1")
           + "; root setxattr f trusted.a 1; ann listxattr f; ann link f g; ann removexattr g user.a; ann getxattr f user.a")


def holes() -> Scripts:
    seeks = each("ann lseek 0", [0, 9 * MIB, 20 * MIB, 1 << 40, (1 << 40) + 8 * MIB], ["DATA", "HOLE"])
    for settle in ("stat f", "fsync 0"):
        yield (f"ann open 0 f RDWR,CREAT; ann lseek 0 0 DATA; ann pwrite 0 {8 * MIB} {8 * MIB}; ann pwrite 0 {1 << 40} {4 * MIB};"
               f"ann ftruncate 0 {(1 << 40) + 8 * MIB}; ann {settle}; {seeks}; ann allocated 0; ann pread 0 {(1 << 40) - 9} 99;"
               f"ann fallocate 0 punch {8 * MIB} {4 * MIB}; ann {settle}; {seeks}; ann allocated 0; ann pread 0 {12 * MIB - 9} 99;"
               f"ann ftruncate 0 {13 * MIB}; ann ftruncate 0 {30 * MIB}; ann pread 0 {13 * MIB - 9} 99")
    yield "ann open 0 f RDWR,CREAT; ann write 0 100;" + each("ann fallocate 0", ["extend 0 50", "extend 50 5000", "keep 0 9000", "punch 90 99999", "extend 0 0", "extend -1 1"])
    yield "ann open 0 f RDWR,CREAT,DIRECT; ann aligned 0 4096 8192; ann open 1 f RDWR; ann pwrite 1 5000 9; ann aligned 0 0 4096; ann pread 1 0 20000"


GROUPS = {group.__name__: group for group in
          (creation, paths, renames, sticky, links, permissions, setuid, times, xattrs, holes)}
