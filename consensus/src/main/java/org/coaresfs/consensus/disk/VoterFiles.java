package org.coaresfs.consensus.disk;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;

/** Where a voter's files lie. Those below {@link #storage} have the names that Ratis gives them. */
public record VoterFiles(Path root, UUID group) {
  public Path storage() {
    return root.resolve("log");
  }

  /** The state's working copy. */
  public Path working() {
    return root.resolve("state");
  }

  Path home() {
    return storage().resolve(group.toString());
  }

  Path segments() {
    return home().resolve("current");
  }

  Path snapshots() {
    return home().resolve("sm");
  }

  Path arrivals() {
    return home().resolve("tmp");
  }

  Path ratisVote() {
    return segments().resolve("raft-meta");
  }

  Path ratisVoters() {
    return segments().resolve("raft-meta.conf");
  }

  Path promises() {
    return root.resolve("promises");
  }

  Path mark() {
    return root.resolve("applied");
  }

  Path loss() {
    return root.resolve("rebuilding");
  }

  private Path otherHistory() {
    return root.resolve("other-history");
  }

  /** Whether this voter has met a leader that lacks entries which it has applied. */
  public boolean haveOtherHistory() {
    return Files.exists(otherHistory());
  }

  public void noteOtherHistory() throws IOException {
    Durable.replace(otherHistory(), new byte[0]);
  }

  Path setAside() {
    return root.resolve("damaged");
  }

  /** Whether Raft has begun to run here. */
  public boolean exist() {
    return Files.exists(storage()) || Files.exists(promises());
  }

  /** Makes the names in the log's directory durable, which Ratis leaves to chance. */
  public void syncSegmentNames() throws IOException {
    Durable.sync(segments());
  }
}
