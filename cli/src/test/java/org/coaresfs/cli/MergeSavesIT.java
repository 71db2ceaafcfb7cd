package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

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

/** Ordinary programs on two real mounts with merge_saves. */
@ExtendWith(SharedCluster.class)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class MergeSavesIT {
  /**
   * "load NAME FILE" reads a file as an editor does, and "save NAME FILE SED-SCRIPT" edits what was
   * read and saves it, in the way that the variable "how" names. Vim is fed from a pipe, so that it
   * holds its copy in between.
   */
  private static final String EDITORS =
      """
      saves=0
      load() {
        case $how in
          vim*)
            rm -f "$1".*; mkfifo "$1.keys"
            vi -u NONE -i NONE -N -n -e -s --cmd "set $vimrc" "$2" <"$1.keys" >"$1.out" 2>&1 &
            exec {fd}>"$1.keys"; declare -g "keys_$1=$fd"
            echo "1w $1.loaded" >&$fd; until [ -e $1.loaded ]; do sleep 0.1; done;;
          *) cat "$2" >"$1";;
        esac
      }
      save() {
        case $how in
          vim*)
            local keys=keys_$1 saved=$1.saved$((++saves))
            printf '%s\\n' "$3" 'w!' >&${!keys}
            # Vim asks before it overwrites a changed file, and drops keys that came too early.
            until [ -e $saved ]; do printf 'y\\n1w! %s\\n' $saved >&${!keys}; sleep 0.2; done;;
          redirect) sed -i "$3" "$1"; cat "$1" >"$2";;
          copy) sed -i "$3" "$1"; cp "$1" "$2";;
          rename) sed -i "$3" "$1"; cat "$1" >"$2.$1"; mv "$2.$1" "$2";;
          ftruncate)
            sed -i "$3" "$1"
            /usr/bin/python3 -c "f = open('$2', 'r+b'); f.truncate(0); f.write(open('$1', 'rb').read())
      f.close()";;
        esac
      }
      case $how in
        vim) vimrc='backupcopy=yes writebackup backupskip=';;
        vim-without-backup) vimrc='backupcopy=yes nowritebackup';;
        vim-renaming) vimrc='backupcopy=no writebackup backupskip=';;
      esac
      trap 'kill $(jobs -p) 2>/dev/null || true' EXIT
      both() { cmp "$1" "$A/f.txt"; cmp "$1" "$B/f.txt"; }
      no_copies() { [ -z "$(find "$A" "$B" -name '*conflict*')" ]; }
      """;

  private Path rootA;
  private Path rootB;
  private Mounts mounts;
  private Mounts plain;

  @BeforeAll
  void mount(Mounts shared) {
    rootA = shared.cluster().mount("merging-a", "-o", "merge_saves");
    rootB = shared.cluster().mount("merging-b", "-o", "merge_saves");
  }

  @BeforeEach
  void enter(Mounts shared) {
    Path directory = shared.a().getFileName();
    plain = shared;
    mounts =
        new Mounts(
            shared.cluster(), rootA.resolve(directory), rootB.resolve(directory), shared.local());
  }

  @AfterAll
  void unmount() {
    for (String name : new String[] {"merging-a", "merging-b"}) {
      mounts.cluster().mountProcess(name).signal("TERM").finish().succeeded();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "vim",
        "vim-without-backup",
        "vim-renaming",
        "redirect",
        "copy",
        "rename",
        "ftruncate"
      })
  void bothEditsOfAHundredLinesPrevailAndASecondSaveUndoesNothing(String how) {
    edit(
        how,
        """
        seq 100 >$A/f.txt
        load ann $A/f.txt; load bob $B/f.txt
        save ann $A/f.txt '10s/$/ by ann/'
        save bob $B/f.txt '11s/$/ by bob/'
        save bob $B/f.txt '90s/$/ by bob again/'
        save ann $A/f.txt '50d'
        seq 100 | sed '10s/$/ by ann/; 11s/$/ by bob/; 90s/$/ by bob again/; 50d' >expected
        both expected; no_copies
        """);
  }

  @ParameterizedTest
  @ValueSource(strings = {"vim", "redirect", "rename"})
  void bothEditsOf200MiBPrevail(String how) {
    edit(
        how,
        """
        seq -f '%0255.0f' 819200 >original; cat original >$A/f.txt
        [ $(stat -c %s $B/f.txt) = $((200 << 20)) ]
        load ann $A/f.txt; load bob $B/f.txt
        save ann $A/f.txt '1000s/$/ by ann/'
        save bob $B/f.txt '800000s/$/ by bob/'
        sed -i '1000s/$/ by ann/; 800000s/$/ by bob/' original
        both original; no_copies
        rm -f $A/f.txt original ann bob
        """);
  }

  @ParameterizedTest
  @ValueSource(strings = {"vim", "redirect", "rename"})
  void aConflictKeepsTheFirstTextAndTheSecondWritersWholeVersion(String how) {
    String copy =
        edit(
            how,
            """
            seq 100 >$A/f.txt; chmod 640 $A/f.txt
            load ann $A/f.txt; load bob $B/f.txt
            save ann $A/f.txt '10s/$/ by ann/'
            save bob $B/f.txt '1,99s/^[18]0$/& by bob/'
            seq 100 | sed '10s/$/ by ann/; 80s/$/ by bob/' >expected; both expected
            seq 100 | sed '10s/$/ by bob/; 80s/$/ by bob/' | cmp - $B/f.conflict-*.txt
            [ $how = rename ] || [ $(stat -c %a $B/f.conflict-*) = 640 ]
            basename $B/f.conflict-*
            """);

    assertThat(copy).matches("f\\.conflict-[\\w-]+-\\d{8}T\\d{6}Z\\.txt");
    assertThat(mounts.cluster().mountProcess("merging-b").err()).contains("conflict", copy);
  }

  @Test
  void aSaveThatIsFlushedPieceByPieceIsMergedAsAWhole() {
    edit(
        "redirect",
        """
        seq 100 >$A/f.txt
        load ann $A/f.txt; load bob $B/f.txt
        save ann $A/f.txt '90s/$/ by ann/'
        { /bin/true; head -n 9 bob; /bin/echo by bob; sed -n 11,50p bob; tail -n 50 bob; } >$B/f.txt
        seq 100 | sed '90s/$/ by ann/; 10s/.*/by bob/' >expected
        both expected; no_copies
        """);
  }

  @Test
  void simultaneousSavesInPlaceAndByRenameAllPrevail() {
    edit(
        "redirect",
        """
        seq 100 >$A/f.txt
        load ann $A/f.txt; load bob $B/f.txt
        for i in $(seq 24); do
          ways=(redirect rename)
          how=${ways[i % 2]} save ann $A/f.txt "${i}s/$/ edited/" & first=$!
          how=${ways[i / 2 % 2]} save bob $B/f.txt "$((50 + i))s/$/ edited/"
          wait $first
        done
        seq 100 | sed '1,24s/$/ edited/; 51,74s/$/ edited/' >expected
        both expected; no_copies
        """);
  }

  @Test
  void aMountAloneBehavesLikeADisk() {
    mounts.bash(
        """
        echo a >$A/f; echo b >>$A/f; echo c >$A/f; [ "$(cat $B/f)" = c ]
        : >$A/f; [ -z "$(cat $B/f)" ]
        echo d >$A/f; truncate -s 1 $A/f; echo e >$A/f; [ "$(cat $B/f)" = e ]
        seq 3 >old; touch -d @1000000 old; cp -p old $A/f; cmp old $B/f
        [ $(stat -c %Y $B/f) = 1000000 ]
        echo g >$A/g; mv $A/g $A/f; echo h >$A/f; [ "$(cat $B/f)" = h ]
        rm $A/f; echo i >$A/f; [ "$(cat $B/f)" = i ]
        [ "$(ls $A)" = f ]
        """);
  }

  @Test
  void aSaveThatLacksWhatItsSessionReadLastKeepsThatAsACopy() {
    edit(
        "redirect",
        """
        seq 100 >$A/f.txt
        load ann $A/f.txt; load bob $B/f.txt
        save ann $A/f.txt '10s/$/ by ann/'
        cat $B/f.txt >/dev/null
        save bob $B/f.txt '20s/$/ by bob/'
        both bob; cmp ann $A/f.conflict-*
        """);
  }

  @Test
  void aSaveThatStaysOpenIsCommittedInTheBackground() {
    mounts.python(
        """
        import time
        with open(A + '/log', 'w') as log:
            log.write('old\\n')
        log = os.open(A + '/log', os.O_WRONLY | os.O_TRUNC)
        os.write(log, b'new\\n')
        assert open(A + '/log').read() == 'new\\n'
        while open(B + '/log').read() != 'new\\n':
            time.sleep(0.2)
        os.write(log, b'more\\n')
        os.close(log)
        assert open(B + '/log').read() == 'new\\nmore\\n'
        """);
  }

  @ParameterizedTest
  @ValueSource(strings = {"redirect", "rename"})
  void withoutTheOptionTheLastSaveIsTheFile(String how) {
    mounts = plain;
    edit(
        how,
        """
        seq 100 >$A/f.txt
        load ann $A/f.txt; load bob $B/f.txt
        save ann $A/f.txt '10s/$/ by ann/'
        save bob $B/f.txt '20s/$/ by bob/'
        both bob; no_copies
        """);
  }

  private String edit(String how, String script) {
    return mounts.bash("how=" + how + "\n" + EDITORS + script);
  }
}
