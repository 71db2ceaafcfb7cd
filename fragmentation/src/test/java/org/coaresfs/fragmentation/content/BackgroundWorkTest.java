package org.coaresfs.fragmentation.content;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.Random;
import org.coaresfs.fragmentation.testing.Volume;
import org.junit.jupiter.api.Test;

class BackgroundWorkTest {
  private final Volume volume = Volume.with(ContentSettings.DEFAULT);
  private final Volume.Host writer = volume.host();
  private final Volume.Host reader = volume.host();

  BackgroundWorkTest() throws IOException {}

  @Test
  void aPauseOfOneSecondCommits() throws IOException {
    writer.append("line");
    pass(900);
    assertThat(reader.text()).isEmpty();
    pass(200);
    assertThat(reader.text()).isEqualTo("line");
  }

  @Test
  void aWriterThatNeverPausesIsCommittedEveryFiveSeconds() throws IOException {
    for (int tenths = 1; tenths <= 160; tenths++) {
      writer.append("x");
      pass(100);
      assertThat(reader.text().length()).isGreaterThanOrEqualTo(tenths - 51);
    }
    assertThat(volume.settle().version().number()).isEqualTo(3);
  }

  @Test
  void aSlowSaveShowsNoEmptyFileBeforeTheDeadline() throws IOException {
    writer.append("old");
    writer.file().commit();
    writer.file().truncate(0);
    pass(4000);
    assertThat(reader.text()).isEqualTo("old");
    pass(1100);
    assertThat(reader.text()).isEmpty();
  }

  @Test
  void aFailedCommitIsRetriedAfterTheFileWasClosed() throws IOException {
    byte[] data = volume.noise(100_000);
    volume.cluster.setDisksFull(true);
    writer.write(0, data);
    writer.file().close();
    pass(20_000);
    assertThat(reader.reopen()).isEmpty();
    volume.cluster.setDisksFull(false);
    pass(6000);
    assertThat(reader.reopen()).isEqualTo(data);
  }

  @Test
  void aTimeThatWasSetOutlastsTheCommitOfEarlierWrites() throws IOException {
    Instant set = Instant.ofEpochSecond(-5_000_000_000L, 123);
    writer.append("here");
    writer.file().setTimes(Optional.empty(), Optional.of(set));
    pass(2000);
    assertThat(reader.file().stat(Duration.ZERO).times().modified()).hasValue(set);

    writer.append(" and there");
    pass(10);
    reader.file().setTimes(Optional.empty(), Optional.of(Instant.EPOCH));
    reader.file().commit();
    pass(2000);
    assertThat(reader.text()).isEqualTo("here and there");
    assertThat(reader.stat().times().modified()).hasValue(Instant.EPOCH);
  }

  @Test
  void theCacheTokenChangesOnlyWithAnotherClientsBytes() throws IOException {
    long token = writer.stat().cacheToken();
    writer.append("mine");
    writer.file().commit();
    reader.file().setTimes(Optional.of(Instant.EPOCH), Optional.empty());
    reader.file().commit();
    assertThat(writer.file().stat(Duration.ZERO).cacheToken()).isEqualTo(token);

    reader.append("theirs");
    reader.file().commit();
    assertThat(writer.file().stat(Duration.ZERO).cacheToken()).isNotEqualTo(token);
  }

  @Test
  void aFragmentedFileIsCutAgainWithoutLookingChanged() throws IOException {
    byte[] data = volume.noise(20 << 20);
    writer.write(0, data);
    Random random = new Random(5);
    for (int i = 0; i < 1500; i++) {
      byte[] page = volume.noise(4096);
      int offset = 4096 * random.nextInt(data.length / 4096);
      System.arraycopy(page, 0, data, offset, page.length);
      writer.write(offset, page);
    }
    writer.file().commit();
    FileVersion before = writer.file().committed();
    ContentStat stat = reader.stat();
    assertThat(before.extents()).hasSizeGreaterThan(2000);

    pass(15_000);
    volume.collect();

    assertThat(reader.reopen()).isEqualTo(data);
    assertThat(reader.stat()).isEqualTo(stat);
    assertThat(reader.file().committed().extents()).hasSizeLessThan(110);
    assertThat(reader.file().committed().contentId()).isEqualTo(before.contentId());
  }

  private void pass(long millis) {
    volume.time.advance(Duration.ofMillis(millis));
  }
}
