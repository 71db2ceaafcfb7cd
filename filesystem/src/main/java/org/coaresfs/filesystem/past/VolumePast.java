package org.coaresfs.filesystem.past;

import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.coaresfs.fragmentation.content.ContentStore;
import org.coaresfs.namespace.client.ConsensusClient;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Limits;
import org.coaresfs.namespace.past.Catalog;
import org.coaresfs.namespace.past.SnapshotRecord;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Waiter;

/** A volume's snapshots and history, read through its namespace and its blocks. Thread-safe. */
public final class VolumePast implements Past {
  private final Catalog catalog;
  private final Records records;

  public VolumePast(ConsensusClient consensus, ContentStore contents, Waiter waiter) {
    this.catalog = consensus.catalog();
    this.records = new Records(consensus.policy(), consensus.history(), contents, waiter);
  }

  @Override
  public List<SnapshotRecord> snapshots() throws IOException {
    checkLevel();
    List<SnapshotRecord> all = new ArrayList<>();
    List<SnapshotRecord> page = records.await(catalog.after(0));
    while (!page.isEmpty()) {
      all.addAll(page);
      page = records.await(catalog.after(page.get(page.size() - 1).revision()));
    }
    return all;
  }

  @Override
  public Optional<SnapshotRecord> snapshot(String name) throws IOException {
    try {
      return Bytes.utf8(name).length() > Limits.NAME_BYTES
          ? Optional.empty()
          : Optional.of(records.await(catalog.find(name)));
    } catch (ErrnoException e) {
      if (e.errno() != Errno.ENOENT) {
        throw e;
      }
      checkLevel();
      return Optional.empty();
    }
  }

  @Override
  public Optional<PastEntry> open(SnapshotRecord snapshot, long directory) throws IOException {
    return new StoredSnapshot(snapshot, records.contents())
        .entry(new InodeId(directory))
        .filter(entry -> entry.attributes().isDirectory());
  }

  @Override
  public List<PastVersion> versions(Request request) throws IOException {
    return timeline(request).versions().stream().map(Timeline.Item::version).toList();
  }

  @Override
  public List<PastVersion> removed(Request request) throws IOException {
    return timeline(request).removed();
  }

  @Override
  public Optional<PastEntry> version(Request request, long id) throws IOException {
    Timeline timeline = timeline(request);
    Optional<Timeline.Item> item =
        timeline.versions().stream().filter(found -> found.version().id() == id).findFirst();
    return item.isPresent() ? Optional.of(timeline.entry(item.get())) : Optional.empty();
  }

  @Override
  public Optional<PastEntry> at(Request request, Instant time) throws IOException {
    return timeline(request).at(time);
  }

  @Override
  public Optional<PastEntry> undo(Request request) throws IOException {
    return timeline(request).undo();
  }

  private Timeline timeline(Request request) throws IOException {
    checkLevel();
    InodeId start = new InodeId(request.directory());
    Sight sight = new Sight(records, request.viewer(), start);
    return new Timeline(sight, Span.along(sight, start, request.path()));
  }

  private void checkLevel() throws IOException {
    if (!records.overview().settings().hasUndo()) {
      throw new ErrnoException(
          Errno.EOPNOTSUPP,
          "the volume has no snapshots or history while a node runs an earlier release;"
              + " upgrade every node");
    }
  }
}
