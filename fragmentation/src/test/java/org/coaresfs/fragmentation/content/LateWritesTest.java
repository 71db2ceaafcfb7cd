package org.coaresfs.fragmentation.content;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.coaresfs.coares.quorum.UnavailableException;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.testing.Link;
import org.coaresfs.fragmentation.testing.Volume;
import org.junit.jupiter.api.Test;

class LateWritesTest {
  private static final class Holder implements LockHolder {
    boolean lost;

    @Override
    public boolean isHolding() {
      return !lost;
    }

    @Override
    public boolean hasReleased() {
      return false;
    }

    @Override
    public boolean hasLost() {
      return lost;
    }

    @Override
    public long fence() {
      return 0;
    }
  }

  private final Volume volume = Volume.with(Volume.MANUAL);
  private final Volume.Host ann = volume.host();
  private final Volume.Host bob = volume.host();
  private final List<UnsavedVersion> setAside = new ArrayList<>();

  LateWritesTest() throws IOException {
    ann.store().onSetAside(setAside::add);
    ann.append("original");
    ann.file().commit();
  }

  @Test
  void aFailedSaveIsSetAsideOnceAnotherClientHasSaved() throws IOException {
    byte[] failed = volume.noise(2 << 20);
    ann.file().resize(0);
    failToCommit(() -> ann.write(0, failed));
    bob.file().resize(0);
    bob.append("a day's work");
    bob.file().commit();

    assertThatThrownBy(ann.file()::commit).hasMessageContaining("set aside");
    assertThat(ann.text()).isEqualTo("a day's work");
    assertThat(setAside).hasSize(1);
    assertThat(Volume.bytesOf(setAside.get(0).store())).isEqualTo(failed);
    assertThat(ann.store().dirtyBytes()).isZero();
  }

  @Test
  void aFailedSaveThatNobodyHasOvertakenIsCommitted() throws IOException {
    ann.file().resize(0);
    failToCommit(() -> ann.append("saved"));
    ann.file().commit();
    assertThat(bob.text()).isEqualTo("saved");
    assertThat(setAside).isEmpty();
  }

  @Test
  void aFailedAppendStillLands() throws IOException {
    failToCommit(() -> ann.append(" late"));
    bob.append(" early");
    bob.file().commit();
    ann.file().commit();
    assertThat(bob.text()).isEqualTo("original early late");
  }

  @Test
  void uncommittedBytesCanBeHadWithNoNode() throws IOException {
    assertThat(ann.store().uncommitted()).isEmpty();
    ann.link().decideBy(request -> Link.Fate.LOST);
    ann.append(" and more");
    assertThat(ann.store().uncommitted().get(0).entries())
        .map(entry -> ((Extent.Inline) entry).bytes().toUtf8())
        .containsExactly("original", " and more");
  }

  @Test
  void changesMadeUnderALockOnAnotherFileEndWithIt() throws IOException {
    Holder holder = new Holder();
    ann.file().relyOn(holder);
    ann.append(" stale");
    holder.lost = true;
    assertThatThrownBy(ann.file()::commit).hasMessageContaining("lost a lock");
    assertThat(ann.file().lastLoss()).isPresent();

    ann.append(" fresh");
    ann.file().commit();
    assertThat(bob.text()).isEqualTo("original fresh");
  }

  @Test
  void anEmptyingThatOutlastsItsLockIsNotAnnounced() throws IOException {
    Holder holder = new Holder();
    ann.file().relyOn(holder);
    bob.append(" and new");
    bob.file().commit();
    ann.link()
        .decideBy(
            request -> {
              holder.lost = true;
              return Link.Fate.SERVED;
            });

    assertThatThrownBy(() -> ann.file().resize(0)).hasMessageContaining("lost a lock");
    bob.append("!");
    bob.file().commit();
    assertThat(bob.text()).isEqualTo("original and new!");
  }

  @Test
  void aSaveOverTheWritesOfALostLockOwesThemNothing() throws IOException {
    Holder holder = new Holder();
    ann.file().relyOn(holder);
    ann.append(" stale");
    holder.lost = true;

    ann.file().resize(0);
    ann.append("saved");
    ann.file().commit();
    assertThat(bob.text()).isEqualTo("saved");
  }

  @Test
  void filesHaveMarksOfTheirOwn() throws IOException {
    FileContent other = ann.store().create(99);
    other.extend(1);
    other.commit();

    assertThat(other.committed().contentId() >>> 40)
        .isNotEqualTo(ann.file().committed().contentId() >>> 40);
  }

  @Test
  void aDraftThatIsGivenUpIsKeptAndCountsAsALoss() throws IOException {
    byte[] data = volume.noise(4 << 20);
    try (Draft draft = ann.file().divert(false)) {
      ann.write(0, Arrays.copyOf(data, 2 << 20));
      draft.version();
      ann.link().decideBy(request -> Link.Fate.LOST);
      ann.write(2 << 20, Arrays.copyOfRange(data, 2 << 20, data.length));
      draft.giveUp();
    }
    ann.link().heal();

    assertThat(Volume.bytesOf(setAside.get(0).store())).isEqualTo(data);
    assertThat(ann.file().lastLoss()).isPresent();
    assertThat(ann.text()).isEqualTo("original");
  }

  @Test
  void aDraftWrittenUnderALostLockGivesNoVersion() throws IOException {
    Holder holder = new Holder();
    try (Draft draft = ann.file().divert(false)) {
      ann.file().relyOn(holder);
      ann.append("stale");
      assertThat(draft.version().size()).isEqualTo(5);
      holder.lost = true;
      assertThatThrownBy(draft::version).hasMessageContaining("lock has ended");
      draft.giveUp();
    }

    assertThat(ann.file().lastLoss()).isPresent();
    assertThat(setAside).isEmpty();
  }

  @Test
  void aFailedSyncEndangersASaveButNotWritesInPlace() throws IOException {
    ann.write(0, new byte[] {'O'});
    ann.file().markSaveFailed();
    bob.append("!");
    bob.file().commit();
    ann.file().commit();
    assertThat(bob.text()).isEqualTo("Original!");

    ann.file().resize(0);
    ann.write(0, new byte[] {'A'});
    ann.file().markSaveFailed();
    bob.file().resize(0);
    bob.write(0, new byte[] {'B'});
    bob.file().commit();
    assertThatThrownBy(ann.file()::commit).hasMessageContaining("set aside");
    assertThat(ann.text()).isEqualTo("B");
  }

  private interface Writes {
    void make() throws IOException;
  }

  private void failToCommit(Writes writes) throws IOException {
    ann.link().decideBy(request -> Link.Fate.LOST);
    writes.make();
    assertThatThrownBy(ann.file()::commit).isInstanceOf(UnavailableException.class);
    ann.file().markFailed();
    ann.link().heal();
  }
}
