package org.coaresfs.fragmentation.content;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.coaresfs.coares.register.StrictRegister;
import org.coaresfs.coares.register.Versioned;
import org.coaresfs.fragmentation.content.workingcopy.Change;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.index.GenesisBlock;
import org.coaresfs.fragmentation.index.Layout;
import org.coaresfs.fragmentation.testing.Volume;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;

/** A client of the first release commits while an emptying is outstanding. */
class FirstReleaseTest {
  private final Volume volume = Volume.with(Volume.MANUAL);
  private final Volume.Host ann = volume.host();
  private final Volume.Host bob = volume.host();
  private final StrictRegister elder =
      volume.cluster.connect().coares().strict(RegisterKey.of(Volume.INODE));
  private final List<UnsavedVersion> setAside = new ArrayList<>();

  FirstReleaseTest() throws IOException {
    ann.store().onSetAside(setAside::add);
    ann.append("last run");
    ann.file().commit();
  }

  @Test
  void itsWritesPrevailWhileItIsKnown() throws IOException {
    ann.store().mind(() -> true);
    ann.file().resize(0);
    elderCommits(1, write(5, "run!"));

    save(ann, "A");

    assertThat(bob.text()).isEqualTo("A\0\0\0\0run!");
    assertThat(setAside).isEmpty();
  }

  @Test
  void ofItsSaveAndALaterOneThatIsLeftWholeAndTheOtherKept() throws IOException {
    ann.store().mind(() -> true);
    ann.file().resize(0);
    elderCommits(1, write(0, "the longer save"));

    save(ann, "short");

    assertThat(bob.text()).isEqualTo("short");
    assertThat(kept()).containsExactly("the longer save");
  }

  @Test
  void savesOfNewerClientsStayWholeBesideIt() throws IOException {
    ann.store().mind(() -> true);
    bob.store().mind(() -> true);
    ann.file().resize(0);
    bob.file().resize(0);

    save(bob, "the longer save");
    save(ann, "short");

    assertThat(bob.text()).isEqualTo("short");
    assertThat(setAside).isEmpty();
  }

  @Test
  void unforeseenWritesAreKeptAndNoOldTailStaysWhateverIdItDraws() throws IOException {
    for (long kind = 0; kind < 256; kind++) {
      ann.file().resize(0);
      save(ann, "last run");
      ann.file().resize(0);
      elderCommits(0x1234_5600_0000_0001L | kind << 32, write(0, "L"));

      save(ann, "new");

      assertThat(bob.text()).isEqualTo("new");
    }
    assertThat(kept()).hasSize(256).containsOnly("Last run");
  }

  @Test
  void bytesThatAreAllOverwrittenNeedNoCopy() throws IOException {
    ann.file().resize(0);
    elderCommits(1, write(0, "L"));

    save(ann, "the longer save");

    assertThat(bob.text()).isEqualTo("the longer save");
    assertThat(setAside).isEmpty();
  }

  private void elderCommits(long contentId, Consumer<Layout> change) throws IOException {
    Versioned found = volume.time.await(elder.read());
    GenesisBlock old = GenesisBlock.decode(found.payload());
    Layout layout = new Layout(old.root());
    change.accept(layout);
    Bytes next = new GenesisBlock(contentId, old.fence(), old.times(), layout.entries()).encode();
    assertThat(
            volume
                .time
                .await(elder.cvrWrite(elder.prepare(found.version(), next, List.of())))
                .changed())
        .isTrue();
  }

  private List<String> kept() throws IOException {
    List<String> texts = new ArrayList<>();
    for (UnsavedVersion version : setAside) {
      texts.add(Bytes.wrap(Volume.bytesOf(version.store())).toUtf8());
    }
    return texts;
  }

  private static Consumer<Layout> write(long offset, String text) {
    return new Change.Write(offset, List.of(new Extent.Inline(Bytes.utf8(text))))::applyTo;
  }

  private static void save(Volume.Host host, String text) throws IOException {
    host.write(0, Bytes.utf8(text).toArray());
    host.file().commit();
  }
}
