package org.coaresfs.filesystem.frozen;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.LongStream;
import org.assertj.core.api.ThrowableAssert;
import org.coaresfs.filesystem.Caller;
import org.coaresfs.filesystem.DirectoryHandle;
import org.coaresfs.filesystem.Failures;
import org.coaresfs.filesystem.FileHandle;
import org.coaresfs.filesystem.FileSystem;
import org.coaresfs.filesystem.OpenMode;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.filesystem.past.Past;
import org.coaresfs.filesystem.past.PastEntry;
import org.coaresfs.fragmentation.content.ContentException;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.namespace.names.Access;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.FileType;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Times;
import org.coaresfs.namespace.past.SnapshotRecord;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;

/** A mount's view of snapshots that each have one large directory, in an empty volume. */
class FrozenFileSystemTest {
  private static final Caller CALLER = new Caller(0, 0, 0);
  private static final long ROOT = FileSystem.ROOT;
  private static final int FILES = Nodes.MAX_WEIGHT + 1000;

  private final Map<String, SnapshotRecord> snapshots = new HashMap<>();
  private final Set<Long> collected = new HashSet<>();
  private final FileSystem files = new FrozenFileSystem(emptyVolume(), past(), ROOT);

  /** The root, or the file that is named after its inode and holds that name. */
  private final class Kept implements PastEntry {
    private final long inode;

    Kept(long inode) {
      this.inode = inode;
    }

    @Override
    public Attributes attributes() {
      FileType type = inode == ROOT ? FileType.DIRECTORY : FileType.REGULAR;
      Times times = new Times(Instant.EPOCH, Instant.EPOCH, Instant.EPOCH);
      return new Attributes(
          new InodeId(inode),
          type,
          new Access(0755, 0, 0),
          1,
          0,
          0,
          times,
          InodeId.ROOT,
          0,
          0,
          List.of());
    }

    @Override
    public Optional<PastEntry> child(Bytes name) {
      return Optional.of(new Kept(Long.parseLong(name.toUtf8())));
    }

    @Override
    public List<Child> list(Bytes after, int limit) {
      long first = after.isEmpty() ? 10_000 : Long.parseLong(after.toUtf8()) + 1;
      return LongStream.range(first, 10_000 + FILES)
          .limit(limit)
          .mapToObj(number -> new Child(Bytes.utf8("" + number), new Kept(number)))
          .toList();
    }

    @Override
    public Bytes readLink() throws IOException {
      throw new ErrnoException(Errno.EINVAL);
    }

    @Override
    public Bytes xattr(Bytes name) throws IOException {
      throw new ErrnoException(Errno.ENODATA);
    }

    @Override
    public FileVersion content() throws IOException {
      if (collected.contains(inode)) {
        throw new ContentException(ContentException.Reason.MISSING_BLOCK, "collected");
      }
      return new Report(inode, 0, Bytes.utf8("" + inode));
    }
  }

  @Test
  void aListingLargerThanMemoryIsCompleteAndWhatIsOpenStays() throws IOException {
    long snapshot = take("s", 1);
    long open = lookup(snapshot, "10000");
    long closed = lookup(snapshot, "10001");
    try (FileHandle file = files.open(CALLER, open, OpenMode.READ, FileSystem.Admission.ANY)) {
      assertThat(list(snapshot))
          .extracting(DirectoryHandle.Entry::name)
          .hasSize(FILES + 2)
          .doesNotHaveDuplicates();
      assertThat(files.stat(file.inode()).size()).isEqualTo(5);
    }
    assertThat(errnoOf(() -> files.stat(closed)))
        .as("the kernel must look again")
        .isEqualTo(Errno.ESTALE);
    assertThat(lookup(snapshot, "10001")).isEqualTo(closed);
  }

  @Test
  void aNameThatIsUsedAgainGetsOtherNumbers() throws IOException {
    long first = take("s", 1);
    long file = lookup(first, "10000");
    long second = take("s", 1 + Numbers.LAST_SLOT);
    assertThat(lookup(second, "10000")).isNotIn(file, 10_000L);
    list(second);
    assertThat(errnoOf(() -> files.stat(first))).isEqualTo(Errno.ESTALE);
  }

  @Test
  void aCollectedFileIsListedButNeverEmpty() throws IOException {
    long snapshot = take("s", 1);
    collected.add(10_000L);
    Stat listed = list(snapshot).get(2).stat();
    assertThat(Numbers.isFleeting(snapshot, listed)).isTrue();
    assertThat(errnoOf(() -> lookup(snapshot, "10000"))).isEqualTo(Errno.EIO);
    assertThat(errnoOf(() -> files.stat(listed.inode()))).isEqualTo(Errno.ESTALE);
  }

  @Test
  void onlyTheMountedDirectoryHasTheName() {
    assertThat(errnoOf(() -> lookup(ROOT + 1, ".coaresfs"))).isEqualTo(Errno.ENOENT);
  }

  @Test
  void aLongNameIsAQuestionOrTooLong() throws IOException {
    Question question = Question.fresh(Question.Kind.SNAPSHOT, 0, "s");
    assertThat(Question.of(question.name())).contains(question);
    String cut = question.name().toUtf8().replaceFirst("question-..", "question---");
    assertThat(errnoOf(() -> lookup(ROOT, cut))).isEqualTo(Errno.ENAMETOOLONG);
    Stat own = files.lookup(new Caller(7, 7, 0), ROOT, question.name());
    assertThat(List.of(own.uid(), own.permissions())).containsExactly(7, 0500);
    assertThat(files.lookup(CALLER, ROOT, question.name()).inode()).isNotEqualTo(own.inode());
    assertThat(errnoOf(() -> lookup(own.inode(), "answer"))).isEqualTo(Question.NO_SNAPSHOT);
  }

  private long take(String name, long revision) throws IOException {
    snapshots.put(name, new SnapshotRecord(name, revision, Instant.EPOCH, false, Bytes.EMPTY));
    return lookup(lookup(lookup(ROOT, ".coaresfs"), "snapshots"), name);
  }

  private long lookup(long parent, String name) throws IOException {
    return files.lookup(CALLER, parent, Bytes.utf8(name)).inode();
  }

  /** As the kernel does it, which often takes only part of what it has asked for. */
  private List<DirectoryHandle.Entry> list(long directory) throws IOException {
    List<DirectoryHandle.Entry> all = new ArrayList<>();
    try (DirectoryHandle handle = files.openDirectory(directory, FileSystem.Admission.ANY)) {
      List<DirectoryHandle.Entry> some = handle.read(0, 50);
      while (!some.isEmpty()) {
        all.addAll(some.subList(0, Math.min(37, some.size())));
        some = handle.read(all.get(all.size() - 1).nextOffset(), 50);
      }
    }
    return all;
  }

  private static Errno errnoOf(ThrowableAssert.ThrowingCallable call) {
    return Failures.errnoOf(Objects.requireNonNull(catchThrowable(call)));
  }

  private static FileSystem emptyVolume() {
    return fake(
        FileSystem.class,
        (proxy, method, arguments) -> {
          assertThat(method.getName()).isEqualTo("lookup");
          throw new ErrnoException(Errno.ENOENT);
        });
  }

  private Past past() {
    return fake(
        Past.class,
        (proxy, method, arguments) ->
            switch (method.getName()) {
              case "snapshot" -> Optional.ofNullable(snapshots.get((String) arguments[0]));
              case "open" -> Optional.of(ROOT).filter(arguments[1]::equals).map(Kept::new);
              default -> throw new AssertionError(method);
            });
  }

  private static <T> T fake(Class<T> type, InvocationHandler calls) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, calls));
  }
}
