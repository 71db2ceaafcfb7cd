package org.coaresfs.filesystem;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.coaresfs.filesystem.VirtualMount.ROOT;
import static org.coaresfs.filesystem.VirtualMount.last;
import static org.coaresfs.filesystem.VirtualMount.parts;
import static org.coaresfs.filesystem.VirtualMount.text;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.coaresfs.filesystem.past.Past;
import org.coaresfs.filesystem.past.PastEntry;
import org.coaresfs.filesystem.past.PastVersion;
import org.coaresfs.filesystem.past.Viewer;
import org.coaresfs.filesystem.session.Group;
import org.coaresfs.fragmentation.testing.MemoryCluster;
import org.coaresfs.fragmentation.testing.VirtualTime;
import org.coaresfs.fragmentation.testing.Volume;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.XattrMode;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;

/** History, from the calls of two mounts to the trees that can be restored. */
class PastTest {
  private static final Viewer STRANGER = (access, wanted) -> (access.mode() & wanted) == wanted;

  private final VirtualTime time = new VirtualTime(1);
  private final MemoryCluster cluster =
      new MemoryCluster(time, BlockSizes.DEFAULT, Scheme.replica(3));
  private final Group group = new Group(time, cluster.connect().coares().knownView().get());
  private final VirtualMount ann = new VirtualMount(time, cluster, group, "ann");
  private final VirtualMount bob = new VirtualMount(time, cluster, group, "bob");

  PastTest() throws IOException {}

  @Test
  void everyWayOfSavingLeavesOneVersionWithItsHost() throws IOException {
    String large = "packed ".repeat(1000);
    ann.create("f", large);
    bob.save("f", "emptied");
    try (FileHandle file = ann.open("f", OpenMode.READ_WRITE)) {
      file.write(0, text("E"));
      file.sync();
      file.write(1, text("M"));
    }
    bob.create("tmp", "renamed");
    bob.rename("tmp", "f");
    ann.remove(1, "f");
    ann.create("f", "anew");
    time.advance(Duration.ofHours(1));

    assertThat(texts("f", Viewer.ANY))
        .containsExactly("anew", "renamed", "EMptied", "emptied", large);
    assertThat(bob.past.versions(request("f", Viewer.ANY)))
        .extracting(version -> version.host() + " " + version.fate())
        .containsExactly(
            "ann PRESENT", "bob REMOVED", "ann REPLACED", "bob OVERWRITTEN", "ann OVERWRITTEN");
    assertThat(undo("f")).isEqualTo("renamed");
  }

  @Test
  void aWriterThatStaysOpenKeepsWhatAnotherHostSavesMeanwhile() throws IOException {
    ann.create("f", "one");
    try (FileHandle file = ann.open("f", OpenMode.READ_WRITE)) {
      time.advance(Duration.ofSeconds(1));
      bob.save("f", "two");
      bob.save("f", "six");
      file.write(0, text("S"));
      file.sync();
      bob.save("f", "ten");
      file.write(0, text("T"));
    }

    assertThat(texts("f", Viewer.ANY)).containsExactly("Ten", "ten", "Six", "six", "two", "one");
  }

  @Test
  void appendsAreThinnedButWhatTakesBytesAwayIsNot() throws IOException {
    ann.create("log", "x");
    for (int i = 0; i < 300; i++) {
      try (FileHandle file = ann.open("log", OpenMode.READ_WRITE)) {
        file.append(text("x"));
      }
    }
    assertThat(time.await(ann.consensus.policy().overview()).next()).isBetween(100L, 105L);

    try (FileHandle file = ann.open("log", OpenMode.READ_WRITE)) {
      file.append(text("y"));
      file.write(0, text("y"));
    }
    assertThat(undo("log")).isEqualTo("x".repeat(301));
  }

  @Test
  void aSaveGoesOnWithNoLeaderAndItsVersionArrivesLater() throws IOException {
    ann.create("f", "one");
    try (FileHandle file = ann.open("f", OpenMode.READ_WRITE)) {
      ann.connection.arrives = call -> false;
      file.write(0, text("two"));
      file.sync();
      ann.connection.arrives = call -> true;
    }
    time.advance(Duration.ofSeconds(5));

    assertThat(texts("f", Viewer.ANY)).containsExactly("two", "one");
  }

  @Test
  void aRemovedTreeComesBackWithoutWhatWasRemovedBefore() throws IOException {
    tree();
    ann.remove(2, "t/sub/b");
    ann.remove(3, "t/a", "t/sub/c");
    time.advance(Duration.ofMinutes(5));
    ann.remove(3, "t/sub", "t");

    assertThat(undo("t")).isEqualTo("{a=1, sub={c=3}}");
    assertThat(undo("t/sub/b")).isEqualTo("2");
  }

  @Test
  void aDirectoryThatOthersEmptiedComesBackWithItsEntries() throws IOException {
    tree();
    ann.remove(2, "t/a");
    time.advance(Duration.ofMinutes(1));
    ann.remove(3, "t/sub/b");
    ann.remove(4, "t/sub/c");
    ann.remove(5, "t/sub");
    ann.remove(6, "t");

    assertThat(undo("t")).isEqualTo("{sub={b=2, c=3}}");
  }

  @Test
  void aRemovalThatWasGivenUpAndRunAgainIsUndoneWhole() throws IOException {
    tree();
    ann.create("t/old", "0");
    time.advance(Duration.ofHours(1));
    ann.remove(2, "t/old");
    time.advance(Duration.ofMinutes(5));
    ann.create("t/sub/fresh", "4");
    ann.create("t/journal", "stale");
    ann.remove(3, "t/journal");
    ann.remove(4, "t/a");
    time.advance(Duration.ofSeconds(8));
    ann.remove(4, "t/sub/fresh", "t/sub/b");
    time.advance(Duration.ofSeconds(55));
    ann.remove(5, "t/sub/c", "t/sub", "t");

    assertThat(undo("t")).isEqualTo("{a=1, sub={b=2, c=3, fresh=4}}");
    assertThat(undo("")).isEqualTo("{t={a=1, sub={b=2, c=3, fresh=4}}}");
  }

  @Test
  void theScratchFilesOfProgramsAreNotTheLastRemoval() throws IOException {
    tree();
    ann.create("t/db-wal", "log");
    ann.remove(2, "t/a", "t/db-wal");
    for (String name : List.of("t/db-journal", "t/sub/.b.swp", "t/index.lock")) {
      ann.create(name, "stale");
      ann.remove(3, name);
    }

    assertThat(undo("t")).isEqualTo("{a=1, db-wal=log}");
    assertThat(undo("t/db-journal")).isEqualTo("stale");
  }

  @Test
  void aTimeFindsTheFileThatHadThePathBeforeItsDirectoryWasSwapped() throws IOException {
    tree();
    ann.mkdir("next", 0755);
    ann.create("next/a", "next");
    ann.create("next/d", "only");
    time.advance(Duration.ofMinutes(1));
    Instant then = time.clock().instant();
    time.advance(Duration.ofMinutes(1));
    ann.rename("t", "last");
    ann.rename("next", "t");

    assertThat(show(at("t/a", then))).isEqualTo("1");
    assertThat(show(at("t/d", then))).isEqualTo("only");
    assertThat(show(at("t/a", time.clock().instant()))).isEqualTo("next");
  }

  @Test
  void anAnswerThatMayBeIncompleteOrNewerSaysSo() throws IOException {
    tree();
    Instant then;
    try (FileHandle file = ann.open("t/a", OpenMode.READ_WRITE)) {
      file.write(0, text("x"));
      file.sync();
      time.advance(Duration.ofMinutes(1));
      then = time.clock().instant();
      time.advance(Duration.ofMinutes(1));
      file.write(0, text("y"));
    }
    assertThat(at("t/a", then).caveat().orElseThrow()).contains("no version of exactly that time");
    assertThat(at("t/sub/b", then).caveat()).isEmpty();

    ann.remove(2, "t/sub/b");
    long second = time.await(ann.consensus.policy().overview()).next();
    ann.remove(2, "t/sub/c", "t/sub", "t/a", "t");
    assertThat(at("t", then).caveat()).isEmpty();
    assertThat(bob.past.undo(request("t", Viewer.ANY)).orElseThrow().caveat()).isEmpty();

    time.await(ann.consensus.history().forgetBelow(second));
    time.advance(Duration.ofMinutes(5));
    assertThat(undo("t")).isEqualTo("{a=y, sub={c=3}}");
    assertThat(at("t", then).caveat().orElseThrow()).contains("reaches back only to");
    assertThat(bob.past.undo(request("t", Viewer.ANY)).orElseThrow().caveat().orElseThrow())
        .contains("may be missing");
  }

  @Test
  void aHardLinkElsewhereDoesNotHideVersions() throws IOException {
    ann.create("f", "one");
    ann.mkdir("copy", 0700);
    ann.files.link(ROOT, ann.inode("f"), ann.inode("copy"), last("f"));
    ann.save("f", "two");
    ann.remove(2, "copy/f", "copy");
    ann.save("f", "six");

    Viewer owner = (access, wanted) -> access.mode() == 0400 || STRANGER.may(access, wanted);
    assertThat(texts("f", STRANGER)).containsExactly("six", "two");
    assertThat(texts("f", owner)).containsExactly("six", "two", "one");
  }

  @Test
  void anInterruptedRemovalIsUndoneAtEveryDepth() throws IOException {
    tree();
    ann.mkdir("t/other", 0755);
    ann.create("t/other/old", "0");
    ann.remove(2, "t/other/old");
    ann.remove(3, "t/a", "t/sub/b");

    assertThat(undo("t")).isEqualTo("{a=1, sub={b=2}}");
    assertThat(bob.past.removed(request("t", Viewer.ANY)))
        .extracting(version -> version.name().toUtf8())
        .containsExactly("a");
  }

  @Test
  void aTreeIsShownAsItWasAtATimeThroughRenamesAndNewDirectories() throws IOException {
    tree();
    time.advance(Duration.ofMinutes(1));
    Instant then = time.clock().instant();
    time.advance(Duration.ofMinutes(1));
    bob.save("t/a", "later");
    bob.create("t/new", "new");
    bob.rename("t/sub", "moved");
    bob.save("moved/b", "elsewhere");
    bob.mkdir("t/sub", 0755);
    bob.create("t/sub/b", "other");

    assertThat(show(ann.past.at(request("t", Viewer.ANY), then).orElseThrow()))
        .isEqualTo("{a=1, sub={b=2, c=3}}");
    assertThat(ann.past.at(request("t/new", Viewer.ANY), then)).isEmpty();
    assertThat(texts("t/sub/b", Viewer.ANY)).containsExactly("other", "2");
  }

  @Test
  void whatHistoryHasForgottenIsNotPassedOffAsSomethingElse() throws IOException {
    tree();
    time.advance(Duration.ofMinutes(1));
    Instant then = time.clock().instant();
    bob.save("t/a", "later");
    bob.remove(2, "t/sub/b");
    PastEntry directory = ann.past.at(request("t/sub", Viewer.ANY), then).orElseThrow();
    time.await(ann.consensus.history().forgetBelow(Long.MAX_VALUE));
    time.advance(Duration.ofMinutes(5));

    assertThat(ann.past.at(request("t/a", Viewer.ANY), then)).isEmpty();
    assertThat(ann.past.undo(request("t/sub/b", Viewer.ANY))).isEmpty();
    assertThat(directory.child(Bytes.utf8("b"))).isEmpty();
  }

  @Test
  void aViewerSeesOnlyWhatTheModesOfTheTimeAllowed() throws IOException {
    ann.mkdir("private", 0700);
    ann.create("private/f", "secret");
    ann.save("private/f", "public");
    ann.create("private/gone", "secret");
    ann.remove(2, "private/gone");
    ann.rename("private/f", "f");
    ann.files.setAttributes(ROOT, ann.inode("private"), mode(0755));
    ann.create("g", "open");
    ann.mkdir("vault", 0700);
    try (FileHandle file = ann.open("g", OpenMode.READ_WRITE)) {
      file.write(0, text("OPEN"));
      file.sync();
      ann.rename("g", "vault/g");
      time.advance(Duration.ofSeconds(1));
      file.write(0, text("secret"));
    }

    assertThat(texts("f", Viewer.ANY)).containsExactly("public", "secret");
    assertThat(texts("f", STRANGER)).containsExactly("public");
    assertThat(texts("private/gone", STRANGER)).isEmpty();
    assertThat(bob.past.removed(request("private", STRANGER))).isEmpty();
    assertThat(texts("g", STRANGER)).containsExactly("open");
    assertThat(texts("vault/g", STRANGER)).isEmpty();
  }

  @Test
  void whatIsWrittenToAFileAfterItsRemovalIsNotForOthers() throws IOException {
    ann.create("f", "");
    try (FileHandle file = ann.open("f", OpenMode.READ_WRITE)) {
      ann.remove(2, "f");
      time.advance(Duration.ofMillis(1));
      file.write(0, text("secret"));
      file.sync();
    }

    assertThat(texts("f", Viewer.ANY)).containsExactly("secret");
    assertThat(texts("f", STRANGER)).isEmpty();
  }

  @Test
  void attributesSetAfterAMoveOutOfSightStayOutOfSight() throws IOException {
    Bytes key = Bytes.utf8("user.k");
    ann.mkdir("vault", 0700);
    for (String name : List.of("moved", "removed")) {
      ann.create(name, "open");
      setXattr(name, key, "open");
    }
    ann.remove(2, "removed");
    ann.rename("moved", "vault/moved");
    setXattr("vault/moved", key, "secret");
    PastEntry moved = bob.past.undo(request("moved", STRANGER)).orElseThrow();
    PastEntry removed = bob.past.undo(request("removed", STRANGER)).orElseThrow();

    assertThatThrownBy(() -> moved.xattr(key)).hasMessage(Errno.EACCES.words());
    assertThat(removed.xattr(key).toUtf8()).isEqualTo("open");
  }

  private void setXattr(String path, Bytes key, String value) throws IOException {
    InodeId inode = new InodeId(ann.inode(path));
    time.await(ann.consensus.namespace().setXattr(inode, key, Bytes.utf8(value), XattrMode.EITHER));
  }

  private void tree() throws IOException {
    ann.mkdir("t", 0755);
    ann.mkdir("t/sub", 0755);
    ann.create("t/a", "1");
    ann.create("t/sub/b", "2");
    ann.create("t/sub/c", "3");
  }

  private List<String> texts(String path, Viewer viewer) throws IOException {
    List<String> texts = new ArrayList<>();
    for (PastVersion version : bob.past.versions(request(path, viewer))) {
      texts.add(show(bob.past.version(request(path, viewer), version.id()).orElseThrow()));
    }
    return texts;
  }

  private PastEntry at(String path, Instant then) throws IOException {
    return bob.past.at(request(path, Viewer.ANY), then).orElseThrow();
  }

  private String undo(String path) throws IOException {
    return show(bob.past.undo(request(path, Viewer.ANY)).orElseThrow());
  }

  private static String show(PastEntry entry) throws IOException {
    if (!entry.attributes().isDirectory()) {
      return new String(Volume.bytesOf(entry.content()), UTF_8);
    }
    Map<String, String> children = new TreeMap<>();
    for (List<PastEntry.Child> page = entry.list(Bytes.EMPTY, 1);
        !page.isEmpty();
        page = entry.list(page.get(0).name(), 1)) {
      children.put(page.get(0).name().toUtf8(), show(page.get(0).entry()));
    }
    return children.toString();
  }

  private static AttributeChanges mode(int mode) {
    OptionalInt same = OptionalInt.empty();
    return new AttributeChanges(
        OptionalInt.of(mode), same, same, OptionalLong.empty(), Optional.empty(), Optional.empty());
  }

  private static Past.Request request(String path, Viewer viewer) {
    return new Past.Request(FileSystem.ROOT, parts(path), viewer);
  }
}
