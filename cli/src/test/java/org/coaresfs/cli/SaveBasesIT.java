package org.coaresfs.cli;

import java.nio.file.Path;
import org.coaresfs.cli.harness.Mounts;
import org.coaresfs.cli.harness.SharedCluster;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which version a save is merged from, and what is kept when that is not certain. */
@ExtendWith(SharedCluster.class)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class SaveBasesIT {
  /** The program is an editor on B. A file is written as its lines, with spaces between. */
  private static final String EDITOR =
      """
      import fcntl, glob, subprocess, threading
      def sh(script): subprocess.run(['bash', '-ec', script], check=True)
      def words(path=B + '/f'):
          with open(path) as f: return ' '.join(f.read().split())
      def save(text):
          f, new = B + '/f', B + '/new'
          renames = how in ('rename', 'aside', 'linked')
          if how == 'unlink': os.unlink(f)
          with open(new if renames else f, 'r+' if how == 'ftruncate' else 'w') as out:
              if how == 'ftruncate': out.truncate(0)
              for word in text.split():
                  out.write(word + '\\n')
                  if how == 'pieces': out.flush(); os.fsync(out.fileno())
          if how == 'aside': os.rename(f, B + '/old')
          if how == 'linked': os.link(new, B + '/old')
          if renames: os.rename(new, f)
          if how in ('aside', 'linked'): os.unlink(B + '/old')
      def colleague(text): sh(f"cat $A/f >/dev/null; printf '%s\\\\n' {text} >$A/f")
      def expect(*files):
          found = [words(path) for path in [A + '/f'] + sorted(glob.glob(A + '/f.conflict-*'))]
          assert found == list(files), found
      sh("env printf '%s\\\\n' a b c d e >$A/f")
      """;

  private Path rootA;
  private Path rootB;
  private Mounts mounts;

  @BeforeAll
  void mount(Mounts shared) {
    rootA = shared.cluster().mount("bases-a", "-o", "merge_saves");
    rootB = shared.cluster().mount("bases-b", "-o", "merge_saves");
  }

  @BeforeEach
  void enter(Mounts shared) {
    Path directory = shared.a().getFileName();
    mounts =
        new Mounts(
            shared.cluster(), rootA.resolve(directory), rootB.resolve(directory), shared.local());
  }

  @AfterAll
  void unmount() {
    for (String name : new String[] {"bases-a", "bases-b"}) {
      mounts.cluster().mountProcess(name).signal("TERM").finish().succeeded();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"truncate", "ftruncate", "rename", "pieces"})
  void otherProgramsDoNotMoveAnEditorsBase(String how) {
    edit(
        how,
        """
        sh('cat $B/f')
        reader = threading.Thread(target=words); reader.start(); reader.join()
        colleague('A b c d e'); sh('grep -r A $B')
        save('a b c d E')
        sh('sed -i s/c/C/ $B/f; cp $B/f $T; rm $B/f; cp $T/f $B')
        save('a b c D E')
        expect('A b C D E')
        """);
  }

  @ParameterizedTest
  @ValueSource(strings = {"truncate", "rename", "pieces"})
  void anEditorThatReadsAgainOnlyToCompareLeavesTheDisplacedVersion(String how) {
    edit(
        how,
        """
        words(); colleague('A b c d e'); words()
        save('a b c d E')
        expect('a b c d E', 'A b c d e')
        sh('rm $A/f.conflict-*'); colleague('a b theirs d E'); words()
        save('a b mine d E')
        expect('a b mine d E', 'a b theirs d E')
        """);
  }

  @ParameterizedTest
  @ValueSource(strings = {"truncate", "rename", "pieces"})
  void anEditorThatReloadsLeavesNoCopy(String how) {
    edit(
        how,
        """
        words(); colleague('a b c D e'); words(); colleague('A b c D e')
        save('a b c D E')
        expect('A b c D E')
        """);
  }

  @ParameterizedTest
  @ValueSource(strings = {"unlink", "aside", "linked"})
  void aSaveThatCannotBeMergedKeepsOnlyAVersionThatItsWriterNeverSaw(String how) {
    edit(
        how,
        """
        words(); save('a b c d E')
        expect('a b c d E')
        colleague('A b c d E'); sh('grep -r A $B')
        save('a b c D E'); save('a b C D E')
        expect('a b C D E', 'A b c d E')
        assert len(os.listdir(B)) == 2
        """);
  }

  @Test
  void aFileThatIsPutBackKeepsItsBaseAndOneThatIsDeletedLeavesNothing() {
    edit(
        "truncate",
        """
        words(); colleague('A b c d e')
        os.rename(B + '/f', B + '/old'); os.rename(B + '/old', B + '/f')
        save('a b c d E')
        expect('A b c d E')
        os.unlink(B + '/f')
        assert os.listdir(B) == []
        """);
  }

  @ParameterizedTest
  @ValueSource(strings = {"bash -ec", "unshare --pid --fork --mount-proc setsid -w bash -ec"})
  void aPipelineMergesFromTheReadOfItsSessionAlsoInAContainer(String shell) {
    mounts.bash(
        """
        seq 5 >$A/f
        %s 'cat $B/f >mine; sed -i 1s/$/theirs/ $A/f; sed 5s/$/mine/ mine | tee $B/f'
        seq 5 | sed '1s/$/theirs/; 5s/$/mine/' | cmp - $A/f; [ "$(ls $A)" = f ]
        """
            .formatted(shell));
  }

  /** Like sudo, setsid runs its command in a session of its own. */
  @ParameterizedTest
  @ValueSource(strings = {"rsync -I mine $B/f", "setsid -w tee $B/f <mine"})
  void aToolThatSavesForAnotherReaderKeepsWhatItUndoes(String save) {
    mounts.bash(
        """
        seq 5 >$A/f; cat $B/f >mine; sed -i 5s/$/mine/ mine
        sed -i 1s/$/theirs/ $A/f; setsid -w grep -r theirs $B
        %s
        cmp mine $A/f; seq 5 | sed 1s/$/theirs/ | cmp - $A/f.conflict-*
        """
            .formatted(save));
  }

  @Test
  void aReadUnderALockIsTrustedAlsoIfTheKernelHasThePages() {
    edit(
        "truncate",
        """
        words(); colleague('A b c d e'); sh('cat $B/f')
        with open(B + '/f', 'r+') as f:
            fcntl.flock(f, fcntl.LOCK_EX)
            text = f.read(); f.seek(0); f.truncate(0); f.write(text.replace('A', 'AA')); f.flush()
        expect('AA b c d e')
        """);
  }

  @Test
  void aReadInAnotherSessionIsNoBaseButWarnsOfALoss() {
    mounts.bash(
        """
        seq 5 >$A/f; setsid -w cat $B/f >mine
        sed -i 1s/$/theirs/ $A/f; sed -i 5s/$/mine/ mine; cp mine $B/f
        cmp mine $A/f; seq 5 | sed 1s/$/theirs/ | cmp - $A/f.conflict-*
        rm $A/f.conflict-*; echo again >$A/f; cp mine $B/f
        [ "$(cat $A/f.conflict-*)" = again ]
        """);
  }

  @Test
  void releasesThatAreCopiedInTurnArriveAsTheyAre() {
    mounts.bash(
        """
        printf 'a\\nb\\nc\\n' >v1; printf 'a\\nb\\nC\\n' >v2; printf 'A\\nb\\nc\\n' >v3
        cp v1 $B/f; cp v2 $A/f; cp v3 $B/f
        sed -i s/b/B/ $A/f; cp v1 $B/f; cp v2 $A/f
        cmp v2 $B/f; [ "$(ls $A)" = f ]
        """);
  }

  @ParameterizedTest
  @ValueSource(strings = {"cp backup $B/f", "cp backup $B/new; mv $B/new $B/f"})
  void aBackupThatIsCopiedBackIsRestored(String restore) {
    mounts.bash(
        """
        seq 9 >$A/f; cp $B/f backup; echo wrecked >$A/f
        %s
        cmp backup $A/f; [ "$(cat $A/f.conflict-*)" = wrecked ]
        """
            .formatted(restore));
  }

  @Test
  void scriptsThatTakeTurnsLeaveNoCopy() {
    mounts.bash(
        """
        echo 0 >$A/f
        for host in $A $B $A $B $A $B; do n=$(cat $host/f); (echo $((n + 1)) >$host/f); done
        [ "$(ls $A)" = f ]; [ $(cat $A/f) = 6 ]
        """);
  }

  @Test
  void twoSavesOfAnArchiveBothStayWhole() {
    mounts.bash(
        """
        for part in 1 2 3; do head -c 1M /dev/urandom >$part; done
        tar cf base.tar 1 2 3; cp base.tar $A/f.tar; cmp base.tar $B/f.tar
        cp base.tar first.tar; echo ann | dd of=first.tar bs=1k seek=500 conv=notrunc status=none
        cp base.tar second.tar; echo bob | dd of=second.tar bs=1k seek=2500 conv=notrunc status=none
        cp first.tar $A/f.tar; cp second.tar $B/f.tar
        cmp first.tar $A/f.tar; cmp second.tar $A/f.conflict-*.tar
        """);
  }

  private void edit(String how, String program) {
    mounts.python("how = '" + how + "'\n" + EDITOR + program);
  }
}
