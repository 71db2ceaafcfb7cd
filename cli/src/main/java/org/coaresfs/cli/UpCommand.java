package org.coaresfs.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.cli.embedded.EmbeddedVolume;
import org.coaresfs.cli.embedded.Shape;
import org.coaresfs.cli.mount.MountOptions;
import org.coaresfs.cli.mount.Mounted;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.cli.process.Printable;
import org.coaresfs.cli.process.StopSignal;
import org.coaresfs.cli.process.UserDirectories;
import org.coaresfs.protocol.Scheme;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "up",
    description = "Run nodes and a mount in one process, keeping the data for the next time.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class UpCommand implements Callable<Integer> {
  @Parameters(paramLabel = "MOUNTPOINT", description = "Where the files appear. Made if missing.")
  private Path point;

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description =
          "Where the nodes keep them (default: a directory for this mount point in ~/.local/share/coaresfs).")
  private @Nullable Path data;

  @Option(
      names = "--nodes",
      paramLabel = "N",
      description = "Nodes of a new volume (default: 3, or what the scheme needs).")
  private @Nullable Integer nodes;

  @Option(
      names = "--scheme",
      paramLabel = "SCHEME",
      description = "replica:N or ec:K+M, for a new volume (default: replica:3).")
  private @Nullable Scheme scheme;

  @Mixin private MountOptions options;
  @Spec private CommandSpec spec;

  @Override
  public Integer call() throws IOException {
    options.readConfig();
    Shape shape = new Shape(Optional.ofNullable(nodes), Optional.ofNullable(scheme));
    boolean missing = Files.notExists(point, LinkOption.NOFOLLOW_LINKS);
    if (missing) {
      Files.createDirectory(point);
    }
    try {
      serve(dataDirectory(options.check(point)), shape);
      return 0;
    } catch (IOException | RuntimeException e) {
      try (Closeable undo = missing ? () -> Files.delete(point) : null) {
        throw e;
      }
    }
  }

  private void serve(Path directory, Shape shape) throws IOException {
    CompletableFuture<Void> stop = StopSignal.watch();
    try (EmbeddedVolume volume = EmbeddedVolume.start(directory, shape, options::monitor);
        Mounted mounted =
            options.mount(
                volume.addresses(), volume.clientCertificate(), point, volume.monitor())) {
      say("Mounted " + point + ". Stop with Ctrl-C or umount; the files are kept.");
      say("  data:   " + directory);
      say("  socket: " + directory.resolve("admin.sock"));
      say("  node:   " + volume.addresses().get(0));
      say("  tls:    " + volume.clientCertificate());
      CompletableFuture.anyOf(stop, mounted.ended()).join();
    }
  }

  private Path dataDirectory(Path realPoint) throws IOException {
    Path directory = data != null ? data : UserDirectories.data().resolve(nameFor(realPoint));
    if (real(directory.toAbsolutePath()).startsWith(realPoint)) {
      throw Failure.usage(
          "the data directory "
              + directory
              + " is inside the mount point, which would hide it; mount elsewhere, or give another --data");
    }
    return directory;
  }

  /** Recognisable, and different for every mount point. Volumes are found again by this name. */
  private static String nameFor(Path realPoint) {
    String last = String.valueOf(realPoint.getFileName()).replaceAll("[^A-Za-z0-9_]", "_");
    String hash = UUID.nameUUIDFromBytes(realPoint.toString().getBytes(UTF_8)).toString();
    return last.substring(0, Math.min(last.length(), 20)) + "-" + hash.substring(0, 13);
  }

  /** Like {@link Path#toRealPath}, for a path whose last parts may not exist yet. */
  private static Path real(Path absolute) throws IOException {
    Path parent = absolute.getParent();
    return parent == null || Files.exists(absolute)
        ? absolute.toRealPath()
        : real(parent).resolve(absolute.getFileName()).normalize();
  }

  private void say(String line) {
    spec.commandLine().getOut().println(Printable.escape(line));
  }
}
