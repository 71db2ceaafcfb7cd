package org.coaresfs.fragmentation.content.commit;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.OptionalLong;
import org.coaresfs.fragmentation.blocks.ReadAhead;
import org.coaresfs.fragmentation.blocks.Uploads;
import org.coaresfs.fragmentation.content.ContentException;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.fragmentation.content.resources.SharedResources;
import org.coaresfs.fragmentation.index.Entries;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.index.FileTimes;
import org.coaresfs.fragmentation.index.GenesisBlock;
import org.coaresfs.fragmentation.index.Layout;

/** A version whose blocks are all on the nodes. Immutable, but for its read-ahead. */
public final class StoredVersion implements FileVersion {
  private final SharedResources resources;
  private final long contentId;
  private final FileTimes times;

  /** Never edited, so any thread may read it. */
  private final Layout layout;

  private final ReadAhead readAhead;

  public StoredVersion(
      SharedResources resources, long contentId, FileTimes times, List<Entry> root) {
    this.resources = resources;
    this.contentId = contentId;
    this.times = times;
    this.layout = new Layout(root);
    this.readAhead = resources.blocks().readAhead();
  }

  public StoredVersion(SharedResources resources, GenesisBlock genesis) {
    this(resources, genesis.contentId(), genesis.times(), genesis.root());
  }

  @Override
  public long contentId() {
    return contentId;
  }

  @Override
  public long size() {
    return layout.size();
  }

  @Override
  public FileTimes times() {
    return times;
  }

  @Override
  public List<Extent> extents() throws IOException {
    return ContentException.ifCollected(() -> resources.index().extents(layout.entries()));
  }

  @Override
  public List<Extent> extents(long offset, long length, int limit) throws IOException {
    return ContentException.ifCollected(
        () -> resources.index().extents(layout.slice(offset, length), limit));
  }

  @Override
  public long allocatedBytes() {
    return Entries.allocated(layout.entries());
  }

  @Override
  public OptionalLong seekData(long offset) throws IOException {
    List<Entry> rest = layout.slice(offset, Long.MAX_VALUE);
    OptionalLong found = ContentException.ifCollected(() -> resources.index().firstData(rest));
    return found.isPresent() ? OptionalLong.of(offset + found.getAsLong()) : found;
  }

  @Override
  public OptionalLong seekHole(long offset) throws IOException {
    List<Entry> rest = layout.slice(offset, Long.MAX_VALUE);
    OptionalLong found = ContentException.ifCollected(() -> resources.index().firstHole(rest));
    return rest.isEmpty()
        ? OptionalLong.empty()
        : OptionalLong.of(offset + found.orElse(Entries.length(rest)));
  }

  @Override
  public int read(long offset, ByteBuffer into) throws IOException {
    readAhead.reading(offset, into.remaining(), layout::slice);
    List<Entry> range = layout.slice(offset, into.remaining());
    return ContentException.ifCollected(() -> resources.read(range, into));
  }

  @Override
  public Hold hold() throws IOException {
    Uploads held = ContentException.ifCollected(() -> resources.blocks().hold(layout.entries()));
    return held::close;
  }
}
