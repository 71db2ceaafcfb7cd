package org.coaresfs.cli.transfer;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.coaresfs.cli.process.Printable;
import org.coaresfs.client.CoaresFs;
import org.coaresfs.client.Snapshot;
import org.coaresfs.filesystem.update.ConflictName;
import org.coaresfs.protocol.codec.Bytes;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Copies a file out of a volume, and remembers its version for a later put. */
@Command(
    name = "get",
    description = {
      "Copy a file out of a volume, without a mount.",
      "Only blocks that LOCAL lacks are fetched. The version is remembered as the base for 'put'."
          + " If LOCAL was edited, or did not come from PATH, it is kept under another name."
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class GetCommand implements Callable<Integer> {
  @Mixin private Remote connection;

  @Spec private CommandSpec spec;

  @Parameters(index = "0", paramLabel = "HOST:PORT[,...]", description = "Nodes of the volume.")
  private String nodes;

  @Parameters(index = "1", paramLabel = "PATH", description = "The file, from the volume's root.")
  private String path;

  @Parameters(index = "2", paramLabel = "LOCAL", description = "The local file, or its directory.")
  private Path target;

  @Override
  public Integer call() throws IOException {
    String remote = Remote.normalize(path);
    String name = remote.substring(remote.lastIndexOf('/') + 1);
    LocalFile local = LocalFile.of(Files.isDirectory(target) ? target.resolve(name) : target);
    try (CoaresFs volume = connection.connect(nodes)) {
      Snapshot snapshot = volume.read(remote);
      Path place = RememberedBase.place(volume.volumeId(), remote, local.path());
      BaseCopy copy = BaseCopy.of(place);
      Bytes digest = download(snapshot, local, RememberedBase.load(place));
      new RememberedBase(snapshot.version(), digest).store(place);
      copy.keep(local.path(), spec.commandLine().getErr());
    }
    return 0;
  }

  private Bytes download(Snapshot snapshot, LocalFile local, Optional<RememberedBase> base)
      throws IOException {
    List<Object> stamp = local.stamp();
    try (var replacement = new Replacement(local.path())) {
      Optional<Bytes> edited = Optional.empty();
      if (stamp.isEmpty()) {
        snapshot.copyTo(replacement.channel());
      } else {
        edited = refresh(snapshot, local, base, replacement.channel());
      }
      Bytes digest = LocalFile.digest(replacement.channel());
      local.checkUnchanged(stamp);
      if (edited.filter(edits -> !edits.equals(digest)).isPresent()) {
        keepEdits(local.path());
      }
      replacement.commit();
      return digest;
    }
  }

  /**
   * Returns the local file's digest if it may hold edits: it differs from its base, or has none.
   */
  private static Optional<Bytes> refresh(
      Snapshot snapshot, LocalFile local, Optional<RememberedBase> base, FileChannel target)
      throws IOException {
    try (FileChannel earlier = FileChannel.open(local.path())) {
      if (base.isEmpty()) {
        snapshot.copyTo(target, earlier, Optional.empty());
        return earlier.size() == 0 ? Optional.empty() : Optional.of(LocalFile.digest(earlier));
      }
      Bytes digest = LocalFile.digest(earlier);
      boolean edited = !digest.equals(base.get().digest());
      snapshot.copyTo(
          target, earlier, edited ? Optional.empty() : base.map(RememberedBase::version));
      return edited ? Optional.of(digest) : Optional.empty();
    }
  }

  private void keepEdits(Path local) throws IOException {
    Bytes name = Bytes.utf8(String.valueOf(local.getFileName()));
    Instant now = Instant.now();
    Path copy = local;
    for (int attempt = 1; Files.exists(copy); attempt++) {
      copy = local.resolveSibling(ConflictName.of(name, "local", now, attempt).toUtf8());
    }
    Files.move(local, copy);
    spec.commandLine()
        .getOut()
        .println(
            Printable.escape(
                "What " + local + " held may never have been put, and is kept in " + copy));
  }
}
