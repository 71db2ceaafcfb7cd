package org.coaresfs.consensus.disk;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.apache.ratis.util.FileUtils;

/**
 * A snapshot that Ratis is receiving. Ratis would put it in place unchecked and unsynced, and then
 * delete the log. Each file is read and synced as it ends, so that little is left to do at the end.
 * One thread at a time owns it.
 */
public final class Arrival {
  private final VoterFiles files;
  private final String request;
  private final Position position;
  private final Path directory;
  private final Map<String, Digest> received = new HashMap<>();

  /** Begins before the first chunk is stored, and clears away what earlier attempts left. */
  public Arrival(VoterFiles files, String request, Position position) throws IOException {
    if (!request.matches("[\\w-]{1,64}")) {
      throw new IOException("a snapshot's request has a malformed id");
    }
    this.request = request;
    this.files = files;
    this.position = position;
    this.directory =
        files.arrivals().resolve("snapshot-" + request).resolve(Snapshot.name(position));
    FileUtils.deleteFully(files.arrivals());
  }

  public boolean isFor(String otherRequest) {
    return request.equals(otherRequest);
  }

  /** The last chunk of a file has been stored, unless Ratis had no use for it. */
  public void fileEnded(String name) throws IOException {
    Path file = directory.resolve(Path.of(name).getFileName());
    if (Files.exists(file)) {
      Durable.sync(file);
      received.put(file.getFileName().toString(), Digest.of(file));
    }
  }

  /** Returns once the snapshot is known to be whole, and a crash cannot lose it. */
  public void complete() throws IOException {
    Snapshot.checked(directory, position, received).sync();
    Durable.syncUpTo(files.home(), directory);
  }
}
