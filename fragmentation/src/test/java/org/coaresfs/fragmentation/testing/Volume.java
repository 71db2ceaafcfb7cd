package org.coaresfs.fragmentation.testing;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import org.coaresfs.coares.Coares;
import org.coaresfs.coares.register.Versioned;
import org.coaresfs.fragmentation.content.ContentSettings;
import org.coaresfs.fragmentation.content.ContentStat;
import org.coaresfs.fragmentation.content.FileContent;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.fragmentation.content.store.CoaresContentStore;
import org.coaresfs.fragmentation.index.BlockWalker;
import org.coaresfs.fragmentation.index.IndexPage;
import org.coaresfs.fragmentation.index.Pages;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.codec.Bytes;

/** A cluster and its clients in virtual time, with one file that all of them open. */
public final class Volume {
  public static final long INODE = 7;
  public static final Duration NEVER = Duration.ofDays(1000);

  /** Commits and cuts again only when told to. */
  public static final ContentSettings MANUAL =
      new ContentSettings(64 << 20, 48 << 20, 20 << 10, 128, NEVER, NEVER, NEVER);

  /** One client, with the file open. */
  public record Host(Link link, CoaresContentStore store, FileContent file) {
    public void write(long offset, byte[] data) throws IOException {
      for (int at = 0; at < data.length; at += 1 << 20) {
        file.write(offset + at, ByteBuffer.wrap(data, at, Math.min(1 << 20, data.length - at)));
      }
    }

    public void append(String text) throws IOException {
      file.append(Bytes.utf8(text).asBuffer());
    }

    public ContentStat stat() throws IOException {
      return file.stat(NEVER);
    }

    public byte[] read(long offset, int length) throws IOException {
      ByteBuffer buffer = ByteBuffer.allocate(length);
      return Arrays.copyOf(buffer.array(), file.read(offset, buffer));
    }

    /** Everything, as the kernel would ask for it. */
    public byte[] readAll() throws IOException {
      ByteArrayOutputStream all = new ByteArrayOutputStream();
      for (byte[] piece = read(0, 128 << 10);
          piece.length > 0;
          piece = read(all.size(), 128 << 10)) {
        all.write(piece);
      }
      return all.toByteArray();
    }

    public byte[] reopen() throws IOException {
      file.refresh();
      return readAll();
    }

    public String text() throws IOException {
      return Bytes.wrap(reopen()).toUtf8();
    }
  }

  public final VirtualTime time;
  public final MemoryCluster cluster;
  private final Random random;
  private final ContentSettings settings;
  private final Coares observer;

  public Volume(long seed, BlockSizes sizes, Scheme scheme, ContentSettings settings)
      throws IOException {
    this.time = new VirtualTime(seed);
    this.random = new Random(seed);
    this.cluster = new MemoryCluster(time, sizes, scheme);
    this.settings = settings;
    this.observer = cluster.connect().coares();
  }

  public static Volume with(ContentSettings settings) throws IOException {
    return new Volume(1, BlockSizes.DEFAULT, Scheme.replica(3), settings);
  }

  public Host host() {
    Link link = cluster.connect();
    CoaresContentStore store =
        new CoaresContentStore(link.coares(), time, time, time, time.clock(), settings);
    return new Host(link, store, store.open(INODE));
  }

  public byte[] noise(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }

  /** The register's value, after any half-done put has been decided. */
  public Versioned settle() throws IOException {
    return time.await(observer.strict(RegisterKey.of(INODE)).rewrite());
  }

  /** Deletes every block that the file's newest version does not name. */
  public Set<BlockId> collect() throws IOException {
    Pages pages = id -> IndexPage.decode(time.await(observer.blocks().get(id)));
    Set<BlockId> named = new HashSet<>();
    new BlockWalker(pages).walk(settle().payload(), named::add);
    cluster.retainOnly(named);
    return named;
  }

  public static byte[] bytesOf(FileVersion version) throws IOException {
    ByteBuffer all = ByteBuffer.allocate((int) version.size());
    version.read(0, all);
    return all.array();
  }
}
