package org.coaresfs.node.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JournalFileTest {
  private static final long SALT = 42;

  @TempDir Path directory;
  private Path path;

  @BeforeEach
  void create() throws IOException {
    path = directory.resolve("journal");
    JournalFile.create(path);
  }

  /** Frame i holds batch i and takes two sectors. The last frame may be the empty one. */
  private void write(int frames, boolean proveTail) throws IOException {
    try (JournalFile file = new JournalFile(path, SALT, Disk.REAL)) {
      for (int i = 0; i < frames; i++) {
        byte[] batch = new byte[900];
        Arrays.fill(batch, (byte) (i + 1));
        file.append(new JournalFrame(i, List.of(batch)), () -> {});
      }
      if (proveTail) {
        file.append(new JournalFrame(frames, List.of()), () -> {});
      }
    }
  }

  private List<Byte> recover(long next) throws IOException {
    try (JournalFile file = new JournalFile(path, SALT, Disk.REAL)) {
      return file.recover(next).stream().map(batch -> batch[0]).toList();
    }
  }

  @Test
  void replayBeginsWhereTheIndexEnds() throws IOException {
    write(3, true);
    assertThat(recover(1)).containsExactly((byte) 2, (byte) 3);
    assertThat(recover(7)).isEmpty();
  }

  @Test
  void aTornTailIsCut() throws IOException {
    write(3, false);
    Damage.flipBit(path, 2 * 1024 + 600);
    assertThat(recover(0)).containsExactly((byte) 1, (byte) 2);
  }

  @Test
  void damageBeforeTheTailIsNotTakenForOne() throws IOException {
    write(3, false);
    Damage.flipBit(path, 1024 + 9);
    assertThatThrownBy(() -> recover(0)).hasMessageContaining("change 1 is missing");
    assertThat(recover(2)).containsExactly((byte) 3);
  }

  @Test
  void damageToASyncedLastFrameIsNotTakenForATornTail() throws IOException {
    write(3, true);
    Damage.flipBit(path, 2 * 1024 + 600);
    assertThatThrownBy(() -> recover(0)).hasMessageContaining("change 2 is missing");
  }

  @Property(tries = 500)
  void noChangedFramePassesForAFrame(@ForAll long seed) {
    Random random = new Random(seed);
    byte[] batch = new byte[random.nextInt(2000)];
    random.nextBytes(batch);
    ByteBuffer frame = new JournalFrame(5, List.of(batch)).encode(SALT);
    assertThat(JournalFrame.decode(frame, SALT).orElseThrow().batches()).containsExactly(batch);
    assertThat(JournalFrame.decode(frame, SALT + 1)).isEmpty();
    int at =
        random.nextInt(
            JournalFrame.HEADER_BYTES + Integer.BYTES + (random.nextBoolean() ? batch.length : 0));
    frame.put(at, (byte) (frame.get(at) ^ (1 + random.nextInt(255))));
    assertThat(JournalFrame.decode(frame, SALT)).isEmpty();
  }
}
