package org.coaresfs.cli;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.OptionalLong;
import org.coaresfs.cli.harness.Mounts;
import org.coaresfs.cli.harness.SharedCluster;
import org.coaresfs.client.CoaresFs;
import org.coaresfs.client.FileInfo;
import org.coaresfs.client.Version;
import org.coaresfs.filesystem.Caller;
import org.coaresfs.filesystem.FileHandle;
import org.coaresfs.filesystem.FileSystem;
import org.coaresfs.filesystem.FileSystem.Admission;
import org.coaresfs.filesystem.OpenMode;
import org.coaresfs.filesystem.Rename;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.filesystem.Volume;
import org.coaresfs.filesystem.saves.MergingFileSystem;
import org.coaresfs.filesystem.update.Updater;
import org.coaresfs.fragmentation.fs.ClientSettings;
import org.coaresfs.namespace.names.RenameMode;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.function.Executable;

/** Another host saves at the worst moment of a merging save. These windows are too short to hit. */
@ExtendWith(SharedCluster.class)
class SaveRacesIT {
  private static final Caller USER = new Caller(0, 0, 1);
  private static final Bytes NAME = Bytes.utf8("f");

  private CoaresFs other;
  private Volume volume;
  private MergingFileSystem mount;
  private String directory;
  private String path;
  private long parent;
  private Version base;
  private Executable beforeNextRename = () -> {};

  @BeforeEach
  void bothReadTheFile(Mounts mounts) throws IOException {
    other = CoaresFs.connect(mounts.cluster().seeds());
    volume =
        Volume.connect(List.of(Address.parse(mounts.cluster().address(0))), ClientSettings.DEFAULT);
    Updater plain = Updater.of(volume);
    mount =
        new MergingFileSystem(
            new Updater(intercepted(), plain.contents(), plain.division(), "here", plain.clock()));
    directory = mounts.a().getFileName().toString();
    path = directory + "/f";
    parent = mount.lookup(FileSystem.ROOT, Bytes.utf8(directory)).inode();
    base = other.write(path, lines("a b c d e"));
    try (FileHandle file = open(OpenMode.READ)) {
      file.read(USER, 0, ByteBuffer.allocate(100));
    }
  }

  @AfterEach
  void disconnect() throws IOException {
    mount.close();
    volume.close();
    other.close();
  }

  @Test
  void aSaveInPlaceJustBeforeTheRenameIsCarriedOver() throws IOException {
    beforeNextRename = () -> other.update(path, base, lines("A b c d e"));

    saveByRename("a b c d E");

    assertFiles("A b c d E");
  }

  @Test
  void aConflictingSaveJustBeforeTheRenameIsKeptBeside() throws IOException {
    beforeNextRename = () -> other.update(path, base, lines("A b c d late"));

    saveByRename("a b c d E");

    assertFiles("A b c d E", "A b c d late");
  }

  @Test
  void aRenameJustBeforeTheRenameIsMergedToo() throws IOException {
    other.update(path, base, lines("A b c d e"));
    beforeNextRename = () -> replaceElsewhere("A b C d e");

    saveByRename("a b c d E");

    assertFiles("A b C d E");
  }

  @Test
  void aSaveInPlaceFollowsTheNameToTheFileThatReplacedIt() throws IOException {
    try (FileHandle file = open(new OpenMode(false, true, false, true))) {
      file.write(0, ByteBuffer.wrap(lines("a b c d E")));
      replaceElsewhere("A b c d e");
      file.flush(0);

      assertFiles("A b c d E");
    }
  }

  @Test
  void aSaveBetweenTwoFlushesIsKept() throws IOException {
    try (FileHandle file = open(new OpenMode(false, true, false, true))) {
      file.write(0, ByteBuffer.wrap(lines("a b c")));
      file.flush(0);
      other.update(path, other.read(path).version(), lines("A b c"));
      file.write(6, ByteBuffer.wrap(lines("d E")));
      file.flush(0);

      assertFiles("A b c d E");
    }
  }

  private void saveByRename(String words) throws IOException {
    Bytes temporary = Bytes.utf8("mine");
    try (FileHandle file =
        mount.create(USER, parent, temporary, Stat.REGULAR | 0644, OpenMode.READ_WRITE)) {
      file.write(0, ByteBuffer.wrap(lines(words)));
    }
    mount.rename(
        USER,
        new Rename(parent, temporary, parent, NAME, RenameMode.REPLACE, OptionalLong.empty()));
  }

  private void replaceElsewhere(String words) throws IOException {
    other.write(directory + "/theirs", lines(words));
    other.rename(directory + "/theirs", path);
  }

  private FileHandle open(OpenMode mode) throws IOException {
    return mount.open(USER, mount.lookup(parent, NAME).inode(), mode, Admission.ANY);
  }

  private void assertFiles(String file, String... conflictCopies) throws IOException {
    assertThat(other.read(path).bytes()).asString(US_ASCII).isEqualTo(text(file));
    List<FileInfo> copies =
        other.list(directory).stream().filter(entry -> !entry.name().equals("f")).toList();
    assertThat(copies).hasSameSizeAs(conflictCopies);
    for (int i = 0; i < copies.size(); i++) {
      assertThat(other.read(directory + "/" + copies.get(i).name()).bytes())
          .asString(US_ASCII)
          .isEqualTo(text(conflictCopies[i]));
    }
  }

  private FileSystem intercepted() {
    return (FileSystem)
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {FileSystem.class},
            (proxy, method, arguments) -> {
              if (method.getName().equals("rename")) {
                Executable rival = beforeNextRename;
                beforeNextRename = () -> {};
                rival.execute();
              }
              try {
                return method.invoke(volume.fileSystem(), arguments);
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
            });
  }

  private static byte[] lines(String words) {
    return text(words).getBytes(US_ASCII);
  }

  private static String text(String words) {
    return words.replace(' ', '\n') + "\n";
  }
}
