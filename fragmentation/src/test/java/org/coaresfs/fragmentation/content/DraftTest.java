package org.coaresfs.fragmentation.content;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.testing.Volume;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;

class DraftTest {
  private final Volume volume = Volume.with(ContentSettings.DEFAULT);
  private final Volume.Host first = volume.host();
  private final Volume.Host second = volume.host();

  DraftTest() throws IOException {}

  @Test
  void divertedChangesStayPrivateUntilTheyReplaceTheContent() throws IOException {
    first.append("committed");
    byte[] save = volume.noise(2 << 20);
    long token = first.stat().cacheToken();
    try (Draft draft = first.file().divert(false)) {
      first.write(0, save);
      first.file().commit();
      volume.time.advance(Duration.ofSeconds(10));
      assertThat(first.reopen()).isEqualTo(save);
      assertThat(second.text()).isEqualTo("committed");

      long base = first.file().committed().contentId();
      assertThat(first.file().replace(base, draft.version().extents(), Optional.empty()))
          .isPresent();
    }
    assertThat(second.reopen()).isEqualTo(save);
    assertThat(first.readAll()).isEqualTo(save);
    assertThat(first.stat().cacheToken()).isNotEqualTo(token);
    assertThat(first.store().dirtyBytes()).isZero();
  }

  @Test
  void aDraftThatKeepsTheContentCanBeVersionedAndChangedFurther() throws IOException {
    first.append("one");
    try (Draft draft = first.file().divert(true)) {
      assertThat(draft.changeCount()).isZero();
      first.append(" two");
      FileVersion earlier = draft.version();
      first.append(" three");
      assertThat(Volume.bytesOf(earlier)).asString().isEqualTo("one two");
      assertThat(Volume.bytesOf(draft.version())).asString().isEqualTo("one two three");
      draft.setDiverting(false);
      assertThat(first.text()).isEqualTo("one");
      draft.setDiverting(true);
      assertThat(first.text()).isEqualTo("one two three");
    }
    assertThat(first.text()).isEqualTo("one");
  }

  @Test
  void aReplacementOfOtherBytesChangesNothing() throws IOException {
    long base = first.file().committed().contentId();
    second.append("theirs");
    second.file().commit();
    List<Extent> mine = List.of(new Extent.Inline(Bytes.utf8("mine")));
    assertThat(first.file().replace(base, mine, Optional.empty())).isEmpty();
    assertThat(Volume.bytesOf(first.file().committed())).asString().isEqualTo("theirs");
  }

  @Test
  void anInsertionKeepsThePagesAroundIt() throws IOException {
    byte[] data = volume.noise(48 << 20);
    first.write(0, data);
    first.file().commit();
    FileVersion base = second.file().committed();
    List<Extent> extents = new ArrayList<>(base.extents());
    extents.add(1, new Extent.Hole(5));
    second.file().replace(base.contentId(), extents, Optional.of(Instant.EPOCH)).orElseThrow();

    assertThat(second.link().sentBytes()).isZero();
    first.file().refresh();
    assertThat(first.read(data.length - 95, 200))
        .isEqualTo(Arrays.copyOfRange(data, data.length - 100, data.length));
    assertThat(first.stat().times().modified()).hasValue(Instant.EPOCH);
  }

  @Test
  void aReplacementThatNamesACollectedBlockIsRefused() throws IOException {
    first.write(0, volume.noise(100_000));
    first.file().commit();
    List<Extent> old = first.file().committed().extents();
    first.file().truncate(0);
    first.file().commit();
    volume.collect();
    long current = first.file().committed().contentId();
    assertThatThrownBy(() -> first.file().replace(current, old, Optional.empty()))
        .isInstanceOf(ContentException.class);
    assertThat(second.reopen()).isEmpty();
  }
}
