package org.coaresfs.cli.transfer;

import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.coaresfs.cli.process.Errors;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.cli.process.Printable;
import org.coaresfs.client.CoaresFs;
import org.coaresfs.client.FileInfo;
import org.coaresfs.client.Replaced;
import org.coaresfs.client.Update;
import org.coaresfs.client.Version;
import org.coaresfs.protocol.codec.Bytes;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Merges a local file's changes into a file of a volume. */
@Command(
    name = "put",
    description = {
      "Copy a file into a volume, merging with what others saved.",
      "The base is the last get or put between LOCAL and PATH; with none, PATH is replaced,"
          + " and what it held is kept beside it."
          + " On a conflict the exit code is 3, and your whole version is kept beside PATH."
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class PutCommand implements Callable<Integer> {
  @Mixin private Remote connection;

  @Spec private CommandSpec spec;

  @Parameters(index = "0", paramLabel = "HOST:PORT[,...]", description = "Nodes of the volume.")
  private String nodes;

  @Parameters(index = "1", paramLabel = "LOCAL", description = "The local file.")
  private Path source;

  @Parameters(
      index = "2",
      paramLabel = "PATH",
      description = "The file or its directory, from the volume's root.")
  private String path;

  @Override
  public Integer call() throws IOException {
    LocalFile local = LocalFile.of(source);
    List<Object> stamp = local.stamp();
    MessageDigest digest = LocalFile.newDigest();
    try (InputStream content = new DigestInputStream(local.openWhile(stamp), digest);
        CoaresFs volume = connection.connect(nodes)) {
      String remote = remotePath(volume);
      Path place = RememberedBase.place(volume.volumeId(), remote, local.path());
      BaseCopy copy = BaseCopy.of(place);
      Optional<RememberedBase> base = RememberedBase.load(place);
      if (base.isEmpty() && find(volume, remote).filter(file -> file.size() > 0).isPresent()) {
        Replaced replaced = volume.replace(remote, content);
        say(
            "Replaced %s without merging: %s did not come from a get%s"
                .formatted(
                    remote,
                    source,
                    replaced.copy().map("; what it held is in "::concat).orElse("")));
        new RememberedBase(replaced.version(), Bytes.wrap(digest.digest())).store(place);
        copy.keep(local.path(), spec.commandLine().getErr());
        return 0;
      }
      Update update;
      try (FileChannel bytes =
          base.isEmpty() ? null : copy.open(base.get().digest()).orElse(null)) {
        Version version = base.map(RememberedBase::version).orElse(Version.EMPTY);
        update = volume.save(remote, version, Optional.ofNullable(bytes), content);
      }
      Optional<Failure> conflict = keepIfConflicting(volume, remote, update, local);
      new RememberedBase(update.nextBase(), Bytes.wrap(digest.digest())).store(place);
      copy.keep(local.path(), spec.commandLine().getErr());
      if (conflict.isPresent()) {
        throw conflict.get();
      }
      if (update.merged()) {
        say("Merged with changes by others; get " + remote + " again to see them");
      }
      return 0;
    }
  }

  /** If the copy fails the old base stays, so that the next put meets the conflict again. */
  private Optional<Failure> keepIfConflicting(
      CoaresFs volume, String remote, Update update, LocalFile local) throws IOException {
    if (update.conflicts().isEmpty()) {
      return Optional.empty();
    }
    String regions = Regions.describe(update.conflicts(), local.path());
    String conflict =
        update.conflicts().size() < update.regions().size()
            ? "conflict in %s: others changed %s of %s first; your other changes landed, and "
                .formatted(remote, regions, source)
            : "conflict in %s: others changed it first, and %s of %s cannot be merged; theirs stands, and "
                .formatted(remote, regions, source);
    try {
      String copy = volume.keepConflictCopy(remote, update);
      return Optional.of(
          Failure.conflict(
              conflict + "your version is in " + copy + "; get the file and edit it again"));
    } catch (IOException e) {
      throw Failure.conflict(
          conflict + "your version is only in " + source + " (" + Errors.describe(e) + ")");
    }
  }

  private String remotePath(CoaresFs volume) throws IOException {
    String remote = Remote.normalize(path);
    boolean intoDirectory =
        path.endsWith("/")
            || find(volume, remote)
                .filter(found -> found.type() == FileInfo.Type.DIRECTORY)
                .isPresent();
    return intoDirectory ? Remote.normalize(remote + "/" + source.getFileName()) : remote;
  }

  private static Optional<FileInfo> find(CoaresFs volume, String remote) throws IOException {
    try {
      return Optional.of(volume.stat(remote));
    } catch (NoSuchFileException none) {
      return Optional.empty();
    }
  }

  private void say(String line) {
    spec.commandLine().getOut().println(Printable.escape(line));
  }
}
