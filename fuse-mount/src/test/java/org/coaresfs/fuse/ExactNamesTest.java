package org.coaresfs.fuse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.coaresfs.filesystem.FileSystem;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ExactNamesTest {
  private static final int THREAD = 100;
  private static final long FILE = 7;

  private final KernelInodes inodes = new KernelInodes(FileSystem.ROOT);
  private final ExactNames names = new ExactNames(inodes);

  @BeforeEach
  void theKernelKnowsTheFile() {
    inodes.entry(file(FILE, 1));
  }

  @Test
  void anUnchangedNameIsAdmitted() {
    assertThat(admits(THREAD, file(FILE, 1))).isTrue();
  }

  @Test
  void aChangedNameIsSentBackOnceForEachCall() {
    assertThat(admits(THREAD, file(FILE, 2))).isFalse();
    assertThat(admits(THREAD + 1, file(FILE, 2))).isFalse();
    assertThat(admits(THREAD, file(FILE, 3))).isTrue();
    assertThat(admits(THREAD, file(FILE, 3))).isFalse();
  }

  @Test
  void aFreshLookupOfOneLinkDoesNotVouchForAnother() {
    inodes.entry(file(FILE, 2));
    assertThat(admits(THREAD, file(FILE, 2))).isFalse();
  }

  @Test
  void theRepeatIsAdmittedEvenIfItsNewFileIsReplacedToo() {
    assertThat(admits(THREAD, file(FILE, 2))).isFalse();
    names.lookedUp(THREAD, file(8, 1));
    inodes.entry(file(8, 1));
    assertThat(admits(THREAD, file(8, 2))).isTrue();
  }

  @Test
  void aRepeatThatFoundNothingExcusesNoLaterCall() {
    assertThat(admits(THREAD, file(FILE, 2))).isFalse();
    names.foundNothing(THREAD, Bytes.utf8("f"));
    assertThat(admits(THREAD, file(FILE, 2))).isFalse();
  }

  @Test
  void theRepeatOfALinkOutlastsTheLookupOfItsNewName() {
    Optional<Bytes> newName = Optional.of(Bytes.utf8("new"));
    assertThatThrownBy(() -> names.admit(THREAD, file(FILE, 2), newName))
        .isInstanceOf(ErrnoException.class);

    names.foundNothing(THREAD, newName.get());

    assertThat(admits(THREAD, file(FILE, 2))).isTrue();
  }

  @Test
  void aRenameByThisHostRaisesNoDoubtUnlessAnotherCameFirst() {
    inodes.get(FILE).changedNameHere(2);
    assertThat(admits(THREAD, file(FILE, 2))).isTrue();
    inodes.get(FILE).changedNameHere(4);
    assertThat(admits(THREAD, file(FILE, 4))).isFalse();
  }

  @Test
  void callersWithoutAnIdAreNeverSentBackAndEndTheCaching() {
    assertThat(admits(0, file(FILE, 2))).isTrue();
    names.lookedUp(0, file(FILE, 2));
    assertThat(inodes.entry(file(FILE, 2)).timeout()).isZero();
  }

  @Test
  void doubtEndsOnceTheOldNamesHaveExpired() {
    KernelInode inode = new KernelInode();
    inode.named(file(FILE, 1), 0);
    assertThat(inode.hasDoubtfulName(file(FILE, 2), KernelInodes.TIMEOUT.toNanos())).isTrue();
    assertThat(inode.hasDoubtfulName(file(FILE, 2), TimeUnit.SECONDS.toNanos(5))).isFalse();
  }

  @Test
  void anInodeIsKeptUntilItsLastLookupIsForgotten() {
    inodes.entry(file(FILE, 1));
    inodes.entry(file(FILE, 1));
    assertThat(inodes.forget(FILE, 2)).isFalse();
    assertThat(inodes.get(FILE).isUnopenedFile()).isTrue();
    assertThat(inodes.forget(FILE, 1)).isTrue();
    assertThat(inodes.get(FILE).isUnopenedFile()).isFalse();
  }

  private boolean admits(int thread, Stat current) {
    try {
      names.admit(thread, current);
      return true;
    } catch (ErrnoException e) {
      assertThat(e.errno()).isEqualTo(Errno.ESTALE);
      return false;
    }
  }

  private static Stat file(long inode, long nameChanges) {
    Instant time = Instant.EPOCH;
    return new Stat(inode, Stat.REGULAR | 0644, 1, 0, 0, 0, 0, 0, time, time, time, nameChanges, 0);
  }
}
