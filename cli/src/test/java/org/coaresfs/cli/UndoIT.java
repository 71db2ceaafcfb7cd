package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.coaresfs.cli.harness.Cluster;
import org.coaresfs.cli.harness.Mounts;
import org.coaresfs.cli.harness.Result;
import org.coaresfs.cli.harness.Running;
import org.coaresfs.cli.harness.Sandbox;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Snapshots on mounts, and the commands history and restore. */
class UndoIT {
  private static final String PRELUDE =
      """
      coaresfs() { "$COARESFS" "$@"; }
      as() { setpriv --reuid=$1 --regid=$1 --groups=500 "${@:2}"; }
      same() { diff <(echo "$1") <(echo "$2") >&2; }
      fails() { if "${@:2}" 2>$T/error; then return 1; fi; grep -q "$1" $T/error || ! cat $T/error >&2; }
      tree() {
        mkdir -p $1/sub/empty; (cd $1
        head -c 1M /dev/urandom >big; setfattr -n user.k -v v big sub; ln big sub/link
        ln -s ../big sub/sym; truncate -s 90M sparse; echo end >>sparse; truncate -s 99M sparse
        mkfifo pipe; mknod device c 259 300; chown -h 7:8 sparse sub/sym; chmod 4750 sparse
        echo x >$'caf\\351'; chmod 500 sub/empty)
      }
      describe() (
        cd $1; find . -printf '%p %y %m %U %G %T@ %l\\n' | sort; stat -c '%t %T' device
        find . -samefile big | sort; md5sum big caf*; getfattr -d big sub; stat -c %s sparse
        (($(stat -c %b sparse) < 100)) && tail -c +$((90 << 20 | 1)) sparse | tr -d '\\0'
      )
      """;

  private static Mounts mounts;

  @BeforeAll
  static void start() {
    Cluster cluster = Cluster.of(1, "replica:1");
    mounts =
        new Mounts(
            cluster,
            cluster.mount("a"),
            cluster.mount("b", "-o", "merge_saves"),
            cluster.sandbox().directory("local"));
  }

  @AfterAll
  static void stop() {
    mounts.cluster().close();
  }

  private static String bash(String script) {
    return mounts.bash(PRELUDE + script);
  }

  private static Result coaresfs(Object... words) {
    return mounts.cluster().sandbox().coaresfs(words);
  }

  @Test
  void aSnapshotIsAReadOnlyTreeThatCanBeRestored() {
    bash("tree $A/s; describe $A/s >s.before");
    mounts.cluster().admin("snapshot", "create", "one");
    Path part = mounts.cluster().sandbox().directory("part");
    String source = mounts.cluster().seeds() + ":/s";
    Running mount =
        mounts.cluster().sandbox().start("part", Sandbox.command("mount", source, part));
    mount.awaitThat("is mounted", () -> mounts.cluster().sandbox().serves(part));
    bash(
        """
        S=$B/.coaresfs/snapshots/one/s; P=$T/../part
        same "$(describe $S)" "$(<s.before)"
        same "$(describe $P/.coaresfs/snapshots/one)" "$(<s.before)"
        [[ $(ls -A $B $P) != *.coaresfs* && $(ls $B/.coaresfs/snapshots) == one ]]
        [[ ! $S/big -ef $B/s/big && ! -e $B/s/.coaresfs ]]
        for change in "touch $S/big" "rm $S/big" "mkdir $S/new" "chmod 0 $S" "mv $S/big $S/b" \\
            "truncate -s 0 $S/big" "setfattr -n user.k $S/big" "rmdir $B/.coaresfs"; do
          fails Read-only $change
        done
        fails denied as 9 cat $S/sparse
        fails 'is in a snapshot' coaresfs restore $S/big
        fails 'is in a snapshot' coaresfs info $S/big
        fails 'it exists' coaresfs restore $B/s --snapshot one
        coaresfs restore $B/s --snapshot one --to $T/s.local
        same "$(describe s.local)" "$(<s.before)"
        mkdir $P/real; mv -T $P/real $P/.coaresfs
        [[ -z $(ls $P/.coaresfs) ]]; umount $P; rm -r $A/s
        coaresfs restore $B/s --snapshot one
        same "$(describe $A/s)" "$(<s.before)"
        """);
    mount.finish().succeeded();
    mounts.cluster().admin("snapshot", "delete", "one");
    bash("fails 'No such file' cat $B/.coaresfs/snapshots/one/s/big");
  }

  @Test
  void aRemovedTreeComesBackWholeOrInPart() {
    bash(
        """
        tree $A/t; before=$(describe $A/t); rm -r $A/t
        coaresfs restore $B/t/ 2>progress
        grep -q 'Restoring: 10 of 10' progress
        same "$(describe $A/t)" "$before"
        cd $B/t; rm -r sub caf* sparse; echo new >sparse
        [[ $(coaresfs history .) == *'caf\\xe9'* ]]
        coaresfs restore $'caf\\351' --to $'caf\\350'
        coaresfs restore .
        same "$(cat caf* sparse; ls sub)" $'x\\nx\\nnew\\nempty\\nlink\\nsym'
        cd; rm -r $A/t; coaresfs restore $B/t/sub/link
        same "$(cd $A; find t -printf '%p %m\\n')" $'t 755\\nt/sub 755\\nt/sub/link 644'
        """);
  }

  @Test
  void versionsComeBackByNumberAndByTimeAndARestoreIsUndone() {
    bash(
        """
        mkdir $A/v; cd $A/v; echo first >f; then=$(date -Ins); echo 2nd >$B/v/f; sed -i s/2nd/three/ f
        coaresfs history --json f >$T/versions
        field() { /usr/bin/python3 -c "import json; print(*(v['$1'] for v in json.load(open('$T/versions'))['versions']))"; }
        same "$(field size; field fate)" $'6 4 6\\npresent replaced overwritten'
        coaresfs restore f; same "$(<$B/v/f)" 2nd
        coaresfs restore $B/v/f; same "$(<f)" three
        ln f other; echo four >f; coaresfs restore f; same "$(<$B/v/other)" three
        coaresfs restore f; same "$(<$B/v/other)" four
        coaresfs restore f --version $(field id | cut -d' ' -f2)
        same "$(cat $B/v/f $B/v/other)" $'2nd\\nfour'
        coaresfs restore f --at "$then"; same "$(<$B/v/f)" first
        [[ $(coaresfs restore $A --at 2001-01-01 --to $T/old) == *'reaches back only to'* ]]
        same "$(ls -A)" $'f\\nother'
        """);
  }

  @Test
  void aRestoreIsNotMergedWithOtherSaves() {
    bash(
        """
        mkdir $A/r; cd $A/r; seq 9 >f; then=$(date -Ins); sed -i s/1/one/ f
        cat $B/r/f >/dev/null; sed -i s/9/nine/ f
        coaresfs restore $B/r/f --at "$then"; same "$(<f)" "$(seq 9)"
        mkdir gone; cd gone; rmdir ../gone; fails 'directory has been removed' coaresfs restore $A/r
        """);
  }

  @Test
  void aUserGetsOnlyWhatTheModesOfTheTimeAllowed() {
    bash(
        """
        mkdir -m 777 $A/u; cd $A/u
        echo secret >f; chmod 600 f; echo more secret >f; rm f; echo open >f
        mkdir -m 700 private; echo secret >private/f; rm private/f; chmod 755 private
        mkdir t; echo secret >t/closed; echo team >t/team; chmod 640 t/*; chgrp 500 t/team; rm -r t
        [[ $(coaresfs history f | wc -l) == 4 && $(as 9 "$COARESFS" history f | wc -l) == 2 ]]
        fails 'no save or removal' as 9 "$COARESFS" restore private/f --to stolen
        fails 'left out 1 entry.*t/closed' as 9 "$COARESFS" restore $B/u/t
        same "$(stat -c '%n %u %g %a' t/*; cat t/team)" $'t/team 9 500 640\\nteam'
        echo later >f
        fails 'permission denied' as 9 "$COARESFS" restore f
        same "$(<f)" later
        as 9 sh -c 'echo mine >own; echo oops >own; "$COARESFS" restore own'
        same "$(cat $B/u/own; stat -c %u own; ls -A)" $'mine\\n9\\nf\\nown\\nprivate\\nt'
        """);
  }

  @Test
  void aMistakeGetsOneLineAndChangesNothing() {
    bash("mkdir $A/m; cd $A/m; echo 1 >f; echo 2 >f; echo 3 >g");
    Path file = mounts.a().resolve("m/f");
    Path other = mounts.a().resolve("m/g");
    coaresfs("restore", file, "--version", "987654").refused(1, "no version 987654", "history");
    coaresfs("restore", file, "--to", other).refused(1, "exists", "--to");
    coaresfs("restore", file, "--snapshot", "none").refused(1, "no snapshot 'none'");
    coaresfs("restore", file, "--at", "teatime").refused(2, "not a time", "10m ago");
    coaresfs("restore", file, "--at", "now", "--version", "1").refused(2, "give one");
    coaresfs("restore", other).refused(1, "no save or removal");
    coaresfs("history", mounts.a().resolve("m/never")).refused(1, "no such file");
    coaresfs("history", mounts.local()).refused(1, "not on a CoaresFS mount");
    assertThat(bash("cd $B/m; ls -A; cat f g")).isEqualTo("f\ng\n2\n3");
  }
}
