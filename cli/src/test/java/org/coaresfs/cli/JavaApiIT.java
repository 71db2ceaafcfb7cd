package org.coaresfs.cli;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.coaresfs.cli.harness.Mounts;
import org.coaresfs.cli.harness.SharedCluster;
import org.coaresfs.client.CoaresFs;
import org.coaresfs.client.Earlier;
import org.coaresfs.client.FileInfo;
import org.coaresfs.client.Snapshot;
import org.coaresfs.client.Update;
import org.coaresfs.client.Version;
import org.coaresfs.fragmentation.fs.ClientSettings;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.transport.Transport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** The public API against real nodes. */
@ExtendWith(SharedCluster.class)
class JavaApiIT {
  private Mounts mounts;
  private CoaresFs ann;
  private CoaresFs bob;
  private String directory;
  private String file;

  @BeforeEach
  void connect(Mounts shared) throws IOException {
    mounts = shared;
    ann = CoaresFs.connect(shared.cluster().seeds());
    bob = CoaresFs.connect(shared.cluster().address(1));
    directory = "/" + shared.a().getFileName();
    file = directory + "/f";
  }

  @AfterEach
  void disconnect() throws IOException {
    ann.close();
    bob.close();
  }

  @Test
  void reportsWhatBecameOfEachRegion() throws IOException {
    Version base = ann.write(file, text("a\nb\nc\n"));

    Update first = ann.update(file, base, text("A\nb\nc\n"));
    Update second = bob.update(file, Version.fromBytes(base.toBytes()), text("mine\nb\nCC\n"));

    assertThat(first.merged()).isFalse();
    assertThat(first.regions()).containsExactly(new Update.Region(0, 1, 0, 1, true));
    assertThat(second.regions())
        .containsExactly(new Update.Region(0, 2, 0, 5, false), new Update.Region(4, 2, 7, 3, true));
    assertThat(mounts.bash("cat $A/f")).isEqualTo("A\nb\nCC");
    assertThat(ann.read(bob.keepConflictCopy(file, second)).bytes())
        .isEqualTo(text("mine\nb\nCC\n"));
  }

  @Test
  void anUpdateFromTheNextBaseKeepsWhatWasMergedIn() throws IOException {
    Version base = ann.update(file, Version.EMPTY, text("a\nb\nc\n")).nextBase();
    ann.update(file, base, text("A\nb\nc\n"));

    Update merged = bob.update(file, base, text("a\nb\nC\n"));
    bob.update(file, merged.nextBase(), text("a\nB\nC\n"));

    assertThat(ann.read(file).bytes()).isEqualTo(text("A\nB\nC\n"));
  }

  @Test
  void aSnapshotStaysAsItWasHoweverItIsRead() throws IOException {
    byte[] before = random(1, 5 << 20);
    byte[] after = Arrays.copyOf(before, before.length + 7);
    System.arraycopy(before, 2 << 20, after, (2 << 20) + 7, 3 << 20);
    ann.write(file, new ByteArrayInputStream(before));
    Snapshot old = bob.read(file);

    Update update = ann.update(file, old.version(), before, after);

    assertThat(update.regions()).hasSize(1);
    assertThat(old.stream()).hasBinaryContent(before);
    assertThat(bob.read(file).version()).isEqualTo(update.nextBase()).isNotEqualTo(old.version());
    assertThat(Arrays.mismatch(bob.read(file).bytes(), after)).isEqualTo(-1);
    assertThat(Arrays.mismatch(bob.read(file).bytes(old.version(), before), after)).isEqualTo(-1);
  }

  @Test
  void aSecondCopyFetchesOnlyWhatChanged() throws IOException {
    Path first = mounts.local().resolve("first");
    Path second = mounts.local().resolve("second");
    // The overwrites leave blocks in pieces, which hashing a local file cannot find.
    mounts.bash(
        """
        head -c 24M /dev/urandom >$A/f
        for at in $(seq 1 2 23); do echo x | dd of=$A/f bs=1M seek=$at conv=notrunc status=none; done
        """);
    Version version = ann.read(file).version();
    Files.write(first, ann.read(file).bytes());
    // Away from the overwrites, beside which the change could be small enough to stay inline.
    ann.splice(file, version, 4 << 20, 0, text("inserted"));
    byte[] expected = ann.read(file).bytes();

    long byHashes = bytesFetchedToCopy(second, first, Optional.empty());
    assertThat(Arrays.mismatch(Files.readAllBytes(second), expected)).isEqualTo(-1);
    long byVersion = bytesFetchedToCopy(second, first, Optional.of(version));
    assertThat(Arrays.mismatch(Files.readAllBytes(second), expected)).isEqualTo(-1);

    assertThat(byVersion).isBetween(1L, 4L << 20);
    assertThat(byHashes).isLessThan(16 << 20);
  }

  @Test
  void aSourceThatFailsLeavesNothingBehind() throws IOException {
    InputStream closed = InputStream.nullInputStream();
    closed.close();
    var failing = new SequenceInputStream(new ByteArrayInputStream(random(2, 3 << 20)), closed);

    assertThatThrownBy(() -> ann.write(file, failing)).hasMessageContaining("closed");

    assertThat(ann.list(directory)).isEmpty();
  }

  @Test
  void namesCanBeMadeListedMovedAndRemoved() throws IOException {
    ann.mkdir(directory + "/d");
    ann.write(file, text("four"));
    ann.rename(file, directory + "/d/größe");

    assertThat(bob.list(directory + "/d"))
        .extracting(FileInfo::name, FileInfo::type, FileInfo::size, FileInfo::permissions)
        .containsExactly(tuple("größe", FileInfo.Type.FILE, 4L, 0644));
    assertThat(bob.stat("/").type()).isEqualTo(FileInfo.Type.DIRECTORY);
    assertThatThrownBy(() -> bob.delete(directory + "/d"))
        .isInstanceOf(DirectoryNotEmptyException.class);

    bob.delete(directory + "/d/größe");
    bob.delete(directory + "/d");
    assertThat(ann.list(directory)).isEmpty();
  }

  @Test
  void versionsAndSnapshotsCanBeListedAndRead() throws IOException {
    String snapshot = mounts.a().getFileName().toString();
    byte[] first = random(3, 10_000);
    ann.write(file, first);
    mounts.cluster().admin("snapshot", "create", snapshot);
    ann.write(file, text("second"));
    ann.delete(file);
    Earlier earlier = bob.earlier();

    List<Earlier.VersionInfo> versions = earlier.versions(file);
    assertThat(versions).extracting(Earlier.VersionInfo::size).containsExactly(6L, 10_000L);
    assertThat(earlier.read(file, versions.get(1).id()).bytes()).isEqualTo(first);
    assertThat(earlier.read(file, versions.get(0).time()).bytes()).isEqualTo(text("second"));
    assertThat(earlier.removed(directory)).containsExactly(versions.get(0));
    assertThat(earlier.snapshots()).extracting(Earlier.SnapshotInfo::name).contains(snapshot);
    assertThat(earlier.listIn(snapshot, directory))
        .extracting(FileInfo::name, FileInfo::size)
        .containsExactly(tuple("f", 10_000L));
    assertThat(earlier.readIn(snapshot, file).bytes()).isEqualTo(first);
    assertThatThrownBy(() -> earlier.read(file, -1)).isInstanceOf(NoSuchFileException.class);

    mounts.cluster().admin("snapshot", "delete", snapshot);
    assertThatThrownBy(() -> earlier.readIn(snapshot, file)).hasMessageContaining("no snapshot");
  }

  @Test
  void refusalsNameThePath() throws IOException {
    mounts.bash("echo >$A/f; ln -s f $A/link");

    assertThatThrownBy(() -> ann.read(file + "2"))
        .isInstanceOf(NoSuchFileException.class)
        .hasMessage(file + "2");
    assertThatThrownBy(() -> ann.rename(file + "2", file)).hasMessage(file + "2");
    assertThatThrownBy(() -> ann.mkdir(file)).isInstanceOf(FileAlreadyExistsException.class);
    assertThatThrownBy(() -> ann.list(file)).isInstanceOf(NotDirectoryException.class);
    assertThatThrownBy(() -> ann.write(file + "/g", text("")))
        .isInstanceOf(NotDirectoryException.class);
    assertThatThrownBy(() -> ann.write(directory, text("")))
        .hasMessageContaining("not a regular file");
    assertThatThrownBy(() -> ann.read(directory + "/link")).hasMessageContaining("symbolic link");
    assertThatThrownBy(() -> ann.stat(directory + "/..")).isInstanceOf(FileSystemException.class);
  }

  private long bytesFetchedToCopy(Path target, Path similar, Optional<Version> itsVersion)
      throws IOException {
    var fetched = new AtomicLong();
    ClientSettings metered =
        ClientSettings.DEFAULT.withTransport(inner -> new Meter(inner, fetched));
    try (CoaresFs client =
            CoaresFs.connect(List.of(Address.parse(mounts.cluster().address(0))), metered);
        FileChannel out = FileChannel.open(target, CREATE, TRUNCATE_EXISTING, WRITE);
        FileChannel earlier = FileChannel.open(similar)) {
      client.read(file).copyTo(out, earlier, itsVersion);
    }
    return fetched.get();
  }

  private record Meter(Transport inner, AtomicLong fetched) implements Transport {
    @Override
    public CompletableFuture<Reply> call(Member to, Request request) {
      return inner.call(to, request).whenComplete((reply, failure) -> count(reply));
    }

    @Override
    public void onAnnouncement(Consumer<View> listener) {
      inner.onAnnouncement(listener);
    }

    private void count(Reply reply) {
      if (reply instanceof Reply.FragmentData found) {
        fetched.addAndGet(found.fragment().data().length());
      }
    }
  }

  private static byte[] text(String text) {
    return text.getBytes(US_ASCII);
  }

  private static byte[] random(long seed, int length) {
    byte[] bytes = new byte[length];
    new Random(seed).nextBytes(bytes);
    return bytes;
  }
}
