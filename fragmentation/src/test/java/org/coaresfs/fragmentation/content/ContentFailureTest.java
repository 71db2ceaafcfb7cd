package org.coaresfs.fragmentation.content;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.coaresfs.coares.quorum.NoSpaceException;
import org.coaresfs.coares.quorum.UnavailableException;
import org.coaresfs.coares.register.StrictRegister;
import org.coaresfs.coares.register.Version;
import org.coaresfs.fragmentation.testing.Link;
import org.coaresfs.fragmentation.testing.Volume;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;

class ContentFailureTest {
  private static final int MIB = 1 << 20;

  private final Volume volume = Volume.with(Volume.MANUAL.withDirtyBytes(6 * MIB));
  private final Volume.Host first = volume.host();
  private final Volume.Host second = volume.host();

  ContentFailureTest() throws IOException {}

  @Test
  void anAppendWhoseAcknowledgementWasLostLandsOnce() throws IOException {
    first.append("a");
    first.file().commit();
    first.append("b");
    first.link().decideBy(request -> Link.Fate.REPLY_LOST);
    assertThatThrownBy(first.file()::commit).isInstanceOf(UnavailableException.class);
    first.link().heal();
    second.append("c");
    second.file().commit();

    first.append("d");
    assertThat(first.text()).isEqualTo("abcd");
    first.file().commit();
    assertThat(second.text()).isEqualTo("abcd");
  }

  @Test
  void aCommitThatTheRegisterHasForgottenIsReportedAndNotRepeated() throws IOException {
    first.append("a");
    first.file().commit();
    first.append("b");
    first.link().decideBy(request -> Link.Fate.REPLY_LOST);
    assertThatThrownBy(first.file()::commit).isInstanceOf(UnavailableException.class);
    first.link().heal();
    for (int i = 0; i < 70; i++) {
      Volume.Host other = volume.host();
      other.append(".");
      other.file().commit();
    }
    assertThat(first.text()).isEqualTo("ab" + ".".repeat(70));
    assertCommitFails(first, ContentException.Reason.OUTCOME_UNKNOWN);
    first.file().commit();
    assertThat(second.text()).isEqualTo("ab" + ".".repeat(70));
  }

  @Test
  void dataOutlastsAFullDisk() throws IOException {
    byte[] data = volume.noise(MIB);
    volume.cluster.setDisksFull(true);
    first.write(0, data);
    assertThatThrownBy(first.file()::commit).isInstanceOf(NoSpaceException.class);
    assertThatThrownBy(() -> first.append("more")).isInstanceOf(NoSpaceException.class);
    assertThat(first.reopen()).isEqualTo(data);

    volume.cluster.setDisksFull(false);
    first.file().commit();
    assertThat(second.reopen()).isEqualTo(data);
  }

  @Test
  void truncatingAndDeletingWorkOnAFullDisk() throws IOException {
    byte[] data = volume.noise(40 * MIB);
    first.write(0, data);
    first.file().commit();
    volume.cluster.setDisksFull(true);
    first.file().append(ByteBuffer.wrap(volume.noise(MIB)));
    assertThatThrownBy(first.file()::commit).isInstanceOf(NoSpaceException.class);

    first.file().truncate(MIB + 1);
    first.file().commit();
    assertThat(second.reopen()).isEqualTo(Arrays.copyOf(data, MIB + 1));

    first.write(0, volume.noise(MIB));
    assertThatThrownBy(first.file()::commit).isInstanceOf(NoSpaceException.class);
    first.file().close();
    first.store().discard(Volume.INODE);
    first.store().close();
    assertThat(first.store().dirtyBytes()).isZero();
  }

  @Test
  void cuttingOffAnAppendThatFoundNoRoomSparesOtherClientsBytes() throws IOException {
    first.append("one ");
    first.file().commit();
    second.append("two three");
    second.file().commit();
    volume.cluster.setDisksFull(true);
    first.file().append(ByteBuffer.wrap(volume.noise(MIB)));
    assertThatThrownBy(first.file()::commit).isInstanceOf(NoSpaceException.class);
    first.file().refresh();
    first.file().truncate(7);
    first.file().commit();
    assertThat(second.text()).isEqualTo("one two");
  }

  @Test
  void aFileThatWasReclaimedWhileOpenIsAnErrorRatherThanEmpty() throws IOException {
    first.append("gone");
    first.file().commit();
    volume.cluster.delete(RegisterKey.of(Volume.INODE));
    assertThatThrownBy(first::reopen).hasMessageContaining("no longer on the nodes");
    assertThatThrownBy(() -> first.append("more")).isInstanceOf(ContentException.class);
  }

  @Test
  void writersOfManyFilesStayWithinTheBudget() throws IOException {
    List<FileContent> files = new ArrayList<>();
    for (long inode = 100; inode < 140; inode++) {
      files.add(first.store().create(inode));
    }
    for (int round = 0; round < 10; round++) {
      for (FileContent file : files) {
        file.write(round * 100_000L, ByteBuffer.wrap(volume.noise(60_000)));
        assertThat(first.store().dirtyBytes()).isLessThan(7 * MIB);
      }
    }
    files.forEach(FileContent::close);
    first.store().commitAll();
    assertThat(first.store().dirtyBytes()).isZero();
    assertThat(second.store().open(139).stat(Duration.ZERO).allocatedBytes()).isEqualTo(600_000);
  }

  @Test
  void aReaderWhoseBlocksWereCollectedMovesOn() throws IOException {
    first.write(0, volume.noise(MIB));
    first.file().commit();
    FileVersion old = second.file().committed();
    byte[] newer = volume.noise(MIB);
    first.write(0, newer);
    first.file().commit();
    volume.collect();

    assertThat(second.readAll()).isEqualTo(newer);
    assertThatThrownBy(old::hold).isInstanceOf(ContentException.class);
    assertThatThrownBy(() -> Volume.bytesOf(old)).isInstanceOf(ContentException.class);
  }

  @Test
  void aDeadLockHoldersHalfDonePutNeverSurfaces() throws IOException {
    first.file().locked(10, () -> false);
    first.append("old");
    first.file().commit();
    first.append(" late");
    AtomicInteger puts = new AtomicInteger();
    first
        .link()
        .decideBy(request -> puts.getAndIncrement() == 0 ? Link.Fate.SERVED : Link.Fate.LOST);
    assertThatThrownBy(first.file()::commit).isInstanceOf(UnavailableException.class);

    AtomicInteger calls = new AtomicInteger();
    second
        .link()
        .decideBy(request -> calls.getAndIncrement() % 3 == 0 ? Link.Fate.LOST : Link.Fate.SERVED);
    second.file().locked(20, () -> true);
    second.file().fence(20);
    second.link().heal();
    first.link().heal();
    first.file().unlocked();

    assertCommitFails(first, ContentException.Reason.LOCK_LOST);
    assertThat(second.text()).isEqualTo("old");
    assertThat(first.text()).isEqualTo("old");
  }

  @Test
  void aFenceSparesTheLiveHolderOfAnOlderLock() throws IOException {
    first.file().locked(10, () -> true);
    first.append("kept");
    second.file().fence(20);
    first.file().commit();
    assertThat(second.text()).isEqualTo("kept");
  }

  @Test
  void aNewerFormatIsRefusedAndLeftAlone() throws IOException {
    StrictRegister register = second.link().coares().strict(RegisterKey.of(Volume.INODE));
    Bytes future = Bytes.wrap(new byte[] {9, 1, 2});
    volume.time.await(register.cvrWrite(register.prepare(Version.NONE, future)));
    assertThatThrownBy(() -> first.append("x")).hasMessageContaining("upgrade CoaresFS");
    assertThat(volume.settle().payload()).isEqualTo(future);
  }

  private static void assertCommitFails(Volume.Host host, ContentException.Reason reason) {
    assertThatThrownBy(host.file()::commit)
        .isInstanceOfSatisfying(
            ContentException.class, e -> assertThat(e.reason()).isEqualTo(reason));
  }
}
