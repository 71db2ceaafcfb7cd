package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import org.coaresfs.cli.harness.Mounts;
import org.coaresfs.cli.harness.Result;
import org.coaresfs.cli.harness.SharedCluster;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(SharedCluster.class)
class GetPutIT {
  private static final String COMMANDS =
      """
      export XDG_STATE_HOME=$T/state; D=/$(basename $A)
      get() { "$COARESFS" get $SEEDS "$@"; }
      put() { "$COARESFS" put $SEEDS "$@"; }
      """;

  private Mounts mounts;

  @BeforeEach
  void enter(Mounts shared) {
    mounts = shared;
  }

  @Test
  void editsFromOneBaseAllPrevail() {
    String said =
        run("""
            seq 100 >ann; put ann $D/f; get $D/f bob
            sed -i '10s/$/ by ann/' ann; put ann $D/f
            sed -i '20s/$/ by bob/' bob; put ./bob ${D#/}//f
            sed -i '30s/$/ by bob/' bob; put bob $D/f >/dev/null
            get $D/f ann
            seq 100 | sed '10s/$/ by ann/; 20s/$/ by bob/; 30s/$/ by bob/' | cmp - ann
            cmp ann $A/f; [ "$(ls $A)" = f ]; [ "$(ls -A | xargs)" = 'ann bob state' ]
            """)
            .succeeded();

    assertThat(said).hasLineCount(1).startsWith("Merged");
  }

  @Test
  void aConflictExits3AndNamesItsRegion() {
    run("""
        seq 100 >$A/f.txt; get $D/f.txt bob
        sed -i '10s/$/ by ann/' $A/f.txt
        sed -i '10s/$/ by bob/; 80s/$/ by bob/' bob
        exec "$COARESFS" put $SEEDS bob $D/f.txt
        """)
        .refused(3, "line 10 (bytes 18-27)", "f.conflict-");

    run("""
        seq 100 | sed '10s/$/ by ann/; 80s/$/ by bob/' | cmp - $B/f.txt
        cmp bob $B/f.conflict-*.txt
        """)
        .succeeded();
  }

  @Test
  void getKeepsEditsThatWereNeverPutAndTheFilesMode() {
    run("""
        head -c 3M /dev/urandom >$A/f; truncate -s 5M $A/f; get $D/f .; chmod 600 f
        printf edited | dd of=f bs=1 seek=1000000 conv=notrunc status=none; cp f edited
        get $D/f f
        cmp f $A/f; cmp edited f.conflict-local-*; [ $(stat -c %a f) = 600 ]
        """)
        .succeeded();
  }

  @Test
  void getKeepsAFileThatHasNoBaseUnlessItIsTheSame() {
    run("""
        seq 9 >$A/f; echo 'a day of work' >f; get $D/f f
        cmp f $A/f; [ "$(cat f.conflict-local-*)" = 'a day of work' ]
        mv f moved; get $D/f moved; [ "$(echo moved*)" = moved ]
        """)
        .succeeded();
  }

  @Test
  void putWithoutABaseReplacesAndKeepsWhatWasThere() {
    String said =
        run("""
            echo old >$A/f; echo new >f; put f $D; cmp f $B/f
            mv f moved; put moved $D/f; [ "$(cat $B/f.conflict-*)" = old ]
            """)
            .succeeded();

    assertThat(said).startsWith("Replaced").containsOnlyOnce("f.conflict-");
  }

  @Test
  void linesStillMergeAfterTheBaseWasCollected() {
    run("seq 20000 | sed \"s|^|$D |\" >$A/f; get $D/f f; sed -i 1s/$/ann/ $A/f").succeeded();
    mounts.cluster().admin("gc");

    run("sed -i 3s/$/bob/ f; put f $D/f; sed 1s/$/ann/ f | cmp - $B/f").succeeded();
  }

  @Test
  void anArchiveConflictsAsAWhole() {
    run("""
        head -c 3M /dev/urandom | gzip -1 >$A/f; get $D/f f
        echo ann | dd of=$A/f bs=1k seek=500 conv=notrunc status=none; cp $A/f first
        echo bob | dd of=f bs=1k seek=2500 conv=notrunc status=none
        exec "$COARESFS" put $SEEDS f $D/f
        """)
        .refused(3, "theirs stands", "f.conflict-");

    run("cmp first $B/f; cmp f $B/f.conflict-*").succeeded();
  }

  @Test
  void badInputChangesNothing() throws IOException {
    run("echo kept >f; get $D/missing f || exit").refused(1, "missing", "no such");
    run("put missing $D/f || exit").refused(1, "missing", "no such");
    run("put . $D/f || exit").refused(1, "not a regular file");
    run("put f $D/nowhere/f || exit").refused(1, "nowhere", "no such");
    run("exec \"$COARESFS\" get 127.0.0.1:no-port $D/f f").refused(2, "no-port");

    assertThat(Files.readString(mounts.local().resolve("f"))).isEqualTo("kept\n");
    assertThat(mounts.a()).isEmptyDirectory();
  }

  @Test
  void aDamagedBaseIsRefused() {
    run("""
        seq 100 >f; put f $D/f; echo more >>f
        printf X | dd of=$(echo state/coaresfs/bases/*) bs=1 seek=150 conv=notrunc status=none
        exec "$COARESFS" put $SEEDS f $D/f
        """)
        .refused(1, "remembered base", "checksum");

    run("seq 100 | cmp - $A/f").succeeded();
  }

  private Result run(String script) {
    return mounts.startBash(COMMANDS + script).finish();
  }
}
