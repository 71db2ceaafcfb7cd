package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.coaresfs.cli.harness.Mounts;
import org.coaresfs.cli.harness.SharedCluster;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(SharedCluster.class)
class EverydayToolsIT {
  @Test
  void gitHistoryGrowsFromBothHostsAndSurvivesRepacking(Mounts mounts) {
    String subjects =
        mounts.bash(
            """
            export HOME=$T GIT_CONFIG_NOSYSTEM=1
            git config --global user.name Tester
            git config --global user.email tester@example.org
            git init -q "$A/repo"
            for turn in 1 2 3 4; do
              ((turn % 2)) && cd "$A/repo" || cd "$B/repo"
              seq "$((turn * 5000))" >"numbers$turn"
              git add "numbers$turn"
              git commit -qm "turn $turn"
            done
            git gc -q --prune=now
            git fsck --strict --no-progress
            git clone -q "$B/repo" "$T/clone"
            seq 15000 | cmp - "$T/clone/numbers3"
            git -C "$T/clone" log --format=%s
            """);
    assertThat(subjects.lines()).containsExactly("turn 4", "turn 3", "turn 2", "turn 1");
  }

  @Test
  void sqliteLosesNoTransactionOfTwoHosts(Mounts mounts) {
    String totals =
        mounts.bash(
            """
            sqlite3 "$A/bank.db" 'create table account(balance); insert into account values (0);
                                  create table deposit(host, slip);'
            deposits() {
              echo .timeout 100000
              for _ in {1..25}; do
                echo "begin immediate; update account set balance = balance + 1;
                      insert into deposit values ('$1', randomblob(3000)); commit;"
              done
            }
            deposits a | sqlite3 -bail "$A/bank.db" &
            deposits b | sqlite3 -bail "$B/bank.db"
            wait $!
            sqlite3 "$B/bank.db" 'pragma integrity_check; select balance from account;
                                  select host, count(*) from deposit group by host;'
            """);
    assertThat(totals.lines()).containsExactly("ok", "50", "a|25", "b|25");
  }

  @Test
  void vimSavesInPlaceAndByRenameLeavingNothingBehind(Mounts mounts) {
    String seen =
        mounts.bash(
            """
            printf 'north\\nsouth\\n' >"$A/notes"
            chmod 640 "$A/notes"
            vim.tiny -u NONE -i NONE -N -es -c 'set backupcopy=yes' -c '1s/north/east/' -c wq "$B/notes" </dev/null
            # While stat lags, vim takes what it then reads for a change made behind its back.
            until [[ $(stat -c %y "$A/notes") == "$(stat -c %y "$B/notes")" ]]; do sleep 0.1; done
            vim.tiny -u NONE -i NONE -N -es -c 'set backupcopy=no' -c '2s/south/west/' -c wq "$A/notes" </dev/null
            cat "$B/notes"
            stat -c %a "$A/notes"
            ls -A "$A"
            """);
    assertThat(seen.lines()).containsExactly("east", "west", "640", "notes");
  }

  @Test
  void archiveCopyKeepsContentAndEveryAttribute(Mounts mounts) {
    String differences =
        mounts.bash(
            """
            mkdir -p tree/deep/er
            head -c 20M /dev/urandom >tree/large
            cp /bin/true tree/program
            echo text >tree/deep/$'odd\\n\\xff name'
            : >tree/empty
            truncate -s 50M tree/hollow
            ln tree/large tree/deep/er/again
            ln -s ../large tree/deep/link
            mkfifo tree/pipe
            setfattr -n user.origin -v here tree/large
            chown 1234:5678 tree/program
            chmod 4711 tree/program
            touch -h -d '1969-07-20 20:17:40.123456789' tree/large tree/deep tree/deep/link
            cp -a tree "$A/tree"
            "$B/tree/program"
            cmp tree/large "$B/tree/deep/er/again"
            rsync --dry-run --itemize-changes --archive --checksum --hard-links --xattrs --delete \\
              --modify-window=-1 tree/ "$B/tree/"
            """);
    assertThat(differences).isEmpty();
  }

  @Test
  void appendsOfTwoHostsEachLandOnceAndWhole(Mounts mounts) {
    String log =
        mounts.bash(
            """
            for n in {1..100}; do echo "a$n"; done >>"$A/log" &
            for n in {1..100}; do echo "b$n" >>"$B/log"; done
            wait $!
            cat "$A/log"
            """);
    assertThat(log.lines())
        .hasSize(200)
        .doesNotHaveDuplicates()
        .allMatch(line -> line.matches("[ab]\\d{1,3}"));
  }

  @Test
  void aFileThatAnotherHostRemovesStaysUsableWhileOpen(Mounts mounts) {
    String seen =
        mounts.python(
            """
            fd = os.open(f"{A}/doomed", os.O_RDWR | os.O_CREAT)
            os.write(fd, b"before ")
            os.fsync(fd)
            os.unlink(f"{B}/doomed")
            os.write(fd, b"after")
            os.fsync(fd)
            os.posix_fadvise(fd, 0, 0, os.POSIX_FADV_DONTNEED)
            print(os.pread(fd, 99, 0).decode(), os.fstat(fd).st_size, os.listdir(B))
            """);
    assertThat(seen).isEqualTo("before after 12 []");
  }
}
