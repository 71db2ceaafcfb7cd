package org.coaresfs.fragmentation.content;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.coaresfs.fragmentation.testing.Volume;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;

class ResizeTest {
  private final Volume volume = Volume.with(Volume.MANUAL);
  private final Volume.Host ann = volume.host();
  private final Volume.Host bob = volume.host();

  ResizeTest() throws IOException {
    write(ann, 0, "last run");
    ann.file().commit();
  }

  @Test
  void anEmptyingSparesWhatOthersCommitAfterIt() throws IOException {
    ann.file().resize(0);
    assertThat(bob.text()).isEqualTo("last run");
    write(bob, 5, "run!");
    bob.file().commit();
    write(ann, 0, "A");
    ann.file().commit();
    assertThat(bob.text()).isEqualTo("A\0\0\0\0run!");
  }

  @Test
  void anAppendByAWriterThatKnowsNothingOfTheEmptyingLandsAtTheStart() throws IOException {
    bob.append("one ");
    bob.file().commit();
    ann.file().resize(0);
    bob.append("two");
    bob.file().commit();
    ann.file().commit();
    assertThat(ann.text()).isEqualTo("two");
  }

  @Test
  void cuttingAndLengtheningSpareLaterCommitsToo() throws IOException {
    ann.file().resize(4);
    bob.append(" word");
    bob.file().commit();
    ann.file().resize(10);
    write(bob, 10, "!");
    bob.file().commit();
    ann.file().commit();
    assertThat(bob.text()).isEqualTo("last word\0!");
  }

  @Test
  void ofTwoWholeSavesTheOneCommittedLastIsLeft() throws IOException {
    for (List<Volume.Host> order : List.of(List.of(ann, bob), List.of(bob, ann))) {
      ann.file().resize(0);
      bob.file().resize(0);
      write(order.get(0), 0, "the longer save");
      write(order.get(1), 0, "short");
      order.get(0).file().commit();
      assertThat(volume.host().text()).isEqualTo("the longer save");
      order.get(1).file().commit();
      assertThat(volume.host().text()).isEqualTo("short");
    }
  }

  @Test
  void anEmptyingThatNoWriteFollowsSparesALaterSave() throws IOException {
    ann.file().resize(0);
    bob.file().resize(0);
    write(bob, 0, "saved");
    bob.file().commit();
    ann.file().refresh();
    ann.file().commit();
    assertThat(ann.text()).isEqualTo("saved");
  }

  @Test
  void writersWhoEachEmptyTheFileAndFillTheirPartAllPrevail() throws IOException {
    for (List<Volume.Host> order : List.of(List.of(ann, bob), List.of(bob, ann))) {
      ann.file().resize(0);
      bob.file().resize(0);
      write(ann, 0, "AA");
      write(bob, 2, "BB");
      order.get(0).file().commit();
      order.get(1).file().commit();
      assertThat(volume.host().text()).isEqualTo("AABB");
    }
  }

  @Test
  void theSaveOfAFilesCreatorIsWholeAsWell() throws IOException {
    FileContent created = ann.store().create(99);
    created.expectWholeContent();
    FileContent found = bob.store().open(99);
    found.resize(0);
    created.write(0, Bytes.utf8("the longer save").asBuffer());
    created.commit();
    found.write(0, Bytes.utf8("short").asBuffer());
    found.commit();
    assertThat(Volume.bytesOf(found.committed())).asString().isEqualTo("short");
  }

  @Test
  void aSaveThatChangesLittleSendsLittle() throws IOException {
    byte[] data = volume.noise(16 << 20);
    ann.write(0, data);
    ann.file().commit();
    long whole = ann.link().sentBytes();
    ann.link().resetCounts();
    data[8 << 20]++;
    ann.file().resize(0);
    volume.collect();
    ann.write(0, data);
    ann.file().commit();
    assertThat(ann.link().sentBytes()).isLessThan(whole / 4);
    assertThat(bob.reopen()).isEqualTo(data);
  }

  @Test
  void anEmptyingWhoseWriterFellSilentDestroysNothing() throws IOException {
    List<UnsavedVersion> setAside = new ArrayList<>();
    ann.store().onSetAside(setAside::add);
    ann.file().resize(0);
    write(ann, 0, "new");
    volume.time.advance(Duration.ofMinutes(1));
    bob.file().setTimes(Optional.empty(), Optional.of(volume.time.clock().instant()));
    bob.file().commit();
    bob.append(", and more");
    bob.file().commit();

    assertThatThrownBy(ann.file()::commit).hasMessageContaining("set aside");
    assertThat(ann.text()).isEqualTo("last run, and more");
    assertThat(Volume.bytesOf(setAside.get(0).store())).asString().isEqualTo("new");
  }

  private static void write(Volume.Host host, long offset, String text) throws IOException {
    host.write(offset, Bytes.utf8(text).toArray());
  }
}
