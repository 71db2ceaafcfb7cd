package org.coaresfs.fragmentation.content;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.LongStream;
import org.coaresfs.fragmentation.content.resources.WriteBudget;
import org.coaresfs.fragmentation.testing.Volume;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.message.Request;
import org.junit.jupiter.api.Test;

/** An open file's state makes room for others', and nothing but a read of the nodes shows it. */
class ManyOpenFilesTest {
  private final Volume volume = Volume.with(Volume.MANUAL.withCacheBytes(1 << 20));
  private final Volume.Host writer = volume.host();
  private final Volume.Host crowded = volume.host();

  ManyOpenFilesTest() throws IOException {
    writer.append("one");
    writer.file().commit();
    assertThat(crowded.text()).isEqualTo("one");
  }

  @Test
  void anUnchangedFileIsFetchedAgainAndKeepsItsCacheToken() throws IOException {
    ContentStat before = crowded.stat();
    crowd();
    crowd();
    crowded.link().resetCounts();

    assertThat(crowded.stat()).isEqualTo(before);
    assertThat(crowded.link().count(Request.GetStrict.class)).isPositive();
  }

  @Test
  void aFileThatChangedMeanwhileGetsAnotherToken() throws IOException {
    long token = crowded.stat().cacheToken();
    crowd();
    writer.append(" two");
    writer.file().commit();

    assertThat(crowded.stat().cacheToken()).isNotEqualTo(token);
    assertThat(crowded.text()).isEqualTo("one two");
  }

  @Test
  void changesStay() throws IOException {
    crowded.append(" two");
    crowd();
    crowded.file().commit();

    assertThat(writer.text()).isEqualTo("one two");
  }

  @Test
  void aFileThatWasCollectedMeanwhileIsAnErrorRatherThanEmpty() throws IOException {
    crowd();
    volume.cluster.delete(RegisterKey.of(Volume.INODE));

    assertThatThrownBy(crowded::stat).hasMessageContaining("no longer on the nodes");
    crowd();
    assertThatThrownBy(crowded::readAll).hasMessageContaining("no longer on the nodes");
  }

  @Test
  void theBlockCacheLendsItsMemoryToOpenFiles() throws IOException {
    Volume.Host reader = Volume.with(Volume.MANUAL.withCacheBytes(16 << 20)).host();
    reader.write(0, volume.noise(16 << 20));
    reader.file().commit();
    reader.readAll();
    assertThat(reader.store().cacheUse().bytes()).isGreaterThan(8 << 20);

    List<FileContent> many = LongStream.range(100, 4200).mapToObj(reader.store()::open).toList();
    assertThat(reader.store().cacheUse().bytes()).isBetween(1L, 8L << 20);

    many.forEach(FileContent::close);
    reader.readAll();
    assertThat(reader.store().cacheUse().bytes()).isGreaterThan(8 << 20);
  }

  @Test
  void tinyWritesToTooManyFilesStoreTheOldest() throws IOException {
    crowded.append(" two");
    for (long inode = 100; inode < 100 + WriteBudget.MAX_CHARGED; inode++) {
      crowded.store().create(inode).append(ByteBuffer.allocate(1));
    }

    assertThat(writer.text()).isEqualTo("one two");
  }

  /** Leaves more files open than there is room for. */
  private void crowd() throws IOException {
    for (long inode = 100; inode < 140; inode++) {
      FileContent file = writer.store().open(inode);
      file.write(0, ByteBuffer.wrap(volume.noise(16 << 10)));
      file.commit();
      crowded.store().open(inode).refresh();
    }
  }
}
