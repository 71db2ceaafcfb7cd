package org.coaresfs.bench.file;

import java.io.IOException;
import org.coaresfs.client.CoaresFs;
import org.coaresfs.client.Snapshot;
import org.coaresfs.client.Update;
import org.coaresfs.client.Version;
import org.coaresfs.protocol.codec.Bytes;

/** The product, through its public API. Like the published forms, it keeps the file in memory. */
public final class ProductFile implements SharedFile {
  private final CoaresFs volume;
  private final String path;
  private Version version = Version.EMPTY;
  private byte[] baseBytes = new byte[0];
  private boolean metOthers;

  /** Closing this closes the connection. */
  public ProductFile(CoaresFs volume, String path) {
    this.volume = volume;
    this.path = path;
  }

  @Override
  public Bytes read() throws IOException {
    Snapshot newest = volume.read(path);
    baseBytes = baseBytes.length == 0 ? newest.bytes() : newest.bytes(version, baseBytes);
    version = newest.version();
    metOthers = false;
    return Bytes.wrap(baseBytes);
  }

  @Override
  public Bytes base() throws IOException {
    return metOthers ? read() : Bytes.wrap(baseBytes);
  }

  @Override
  public boolean update(Bytes edited) throws IOException {
    byte[] content = edited.compact().array();
    Update update = volume.update(path, version, baseBytes, content);
    baseBytes = content;
    version = update.nextBase();
    metOthers = update.merged();
    return update.conflicts().isEmpty();
  }

  @Override
  public void delete() throws IOException {
    volume.delete(path);
  }

  @Override
  public void close() throws IOException {
    volume.close();
  }
}
