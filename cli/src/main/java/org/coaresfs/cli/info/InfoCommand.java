package org.coaresfs.cli.info;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.filesystem.Volume;
import org.coaresfs.filesystem.inspect.FileMap;
import org.coaresfs.fragmentation.fs.ClientSettings;
import org.coaresfs.protocol.Address;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Shows where a file is stored. */
@Command(
    name = "info",
    customSynopsis = {
      "coaresfs info [--json] FILE",
      "       coaresfs info [--json] [--tls DIR] HOST:PORT[,...] PATH"
    },
    description = "Show a file's version, its blocks, and the nodes that hold them.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class InfoCommand implements Callable<Integer> {
  private static final Path STANDARD_OUTPUT = Path.of("/proc/self/fd/1");

  @Parameters(
      index = "0",
      paramLabel = "FILE",
      description = "A file on a mount, or with PATH some of a volume's nodes.")
  private String first;

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "PATH",
      description = "A file, from the volume's root. This needs no mount.")
  private @Nullable String path;

  @Option(names = "--json", description = "Print one JSON object.")
  private boolean json;

  @Option(
      names = "--tls",
      paramLabel = "DIR",
      description = "With PATH: the certificate to connect with, from 'certs client'.")
  private @Nullable Path tls;

  @Spec private CommandSpec spec;

  @Override
  public Integer call() throws IOException {
    if (path != null) {
      ClientSettings settings =
          tls == null ? ClientSettings.DEFAULT : ClientSettings.DEFAULT.withTls(tls);
      try (Volume volume = Volume.connect(seeds(), settings)) {
        return print(path, MapSource.inVolume(volume, path));
      }
    } else if (tls != null) {
      throw Failure.usage("--tls is for 'info HOST:PORT PATH'; a mount answers without it");
    } else if (first.isEmpty()) {
      throw Failure.usage("the path is empty; name a file");
    }
    return print(first, MapSource.onMount(Path.of(first)));
  }

  private List<Address> seeds() {
    try {
      return Stream.of(first.split(",", -1)).map(Address::parse).toList();
    } catch (IllegalArgumentException e) {
      throw Failure.usage("info takes one FILE, or HOST:PORT and a PATH: " + e.getMessage());
    }
  }

  private int print(String name, MapSource source) throws IOException {
    Writer out = new BufferedWriter(spec.commandLine().getOut());
    Listing listing = json ? JsonListing.to(out) : new TextListing(out);
    Tally tally = Tally.NONE;
    Optional<FileMap.Cursor> cursor = Optional.empty();
    do {
      FileMap page;
      try {
        page = source.page(cursor);
      } catch (IOException e) {
        throw new Failure(name + ": " + e.getMessage(), e);
      }
      if (cursor.isEmpty()) {
        listing.begin(name, page);
      }
      for (FileMap.Piece piece : page.pieces()) {
        listing.piece(piece);
        tally = tally.plus(piece);
      }
      cursor = page.next();
    } while (cursor.isPresent() && isRead(out));
    if (cursor.isEmpty()) {
      listing.end(tally);
    }
    return isRead(out) ? 0 : Failure.FAILED;
  }

  /** A pipe's reader that has left, as head does, ends the listing and needs no message. */
  private static boolean isRead(Writer out) throws IOException {
    out.flush();
    if (!System.out.checkError()) {
      return true;
    } else if (Files.readSymbolicLink(STANDARD_OUTPUT).toString().startsWith("pipe:")) {
      return false;
    }
    throw new Failure("cannot write the listing; see that standard output has room");
  }
}
