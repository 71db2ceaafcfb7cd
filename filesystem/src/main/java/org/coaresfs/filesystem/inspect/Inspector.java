package org.coaresfs.filesystem.inspect;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.coaresfs.coares.Coares;
import org.coaresfs.coares.block.Copy;
import org.coaresfs.coares.placement.Placement;
import org.coaresfs.coares.register.Versioned;
import org.coaresfs.fragmentation.index.Entries;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.index.GenesisBlock;
import org.coaresfs.fragmentation.index.IndexPage;
import org.coaresfs.fragmentation.index.IndexReader;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.MalformedException;
import org.coaresfs.protocol.time.Waiter;
import org.jspecify.annotations.Nullable;

/** Tells where files are stored, a page at a time. Its monitor guards the remembered versions. */
public final class Inspector {
  private static final int PAGE_PIECES = 512;
  private static final int REMEMBERED_VERSIONS = 8;

  private record Key(long inode, long version) {}

  private final Coares coares;
  private final Waiter waiter;

  /** The versions being listed, so that a file which is being written can be listed to its end. */
  private final Map<Key, GenesisBlock> remembered = new LinkedHashMap<>(16, 0.75f, true);

  public Inspector(Coares coares, Waiter waiter) {
    this.coares = coares;
    this.waiter = waiter;
  }

  /** The page at the cursor, or with none the first page of the newest committed version. */
  public FileMap page(long inode, Optional<FileMap.Cursor> cursor) throws IOException {
    if (cursor.isPresent() && cursor.get().inode() != inode) {
      throw new IOException("it was replaced while it was being listed; try again");
    }
    try {
      if (cursor.isPresent()) {
        Key key = new Key(inode, cursor.get().version());
        GenesisBlock genesis = recall(key);
        if (genesis != null) {
          return page(key, genesis, cursor.get().offset());
        }
      }
      Versioned newest = waiter.await(coares.strict(RegisterKey.of(inode)).read());
      Key key = new Key(inode, newest.version().number());
      if (cursor.isPresent() && cursor.get().version() != key.version()) {
        throw new IOException("it changed while it was being listed; try again");
      }
      return page(
          key,
          GenesisBlock.decode(newest.payload()),
          cursor.map(FileMap.Cursor::offset).orElse(0L));
    } catch (MalformedException e) {
      throw new IOException("its index cannot be read: " + e.getMessage(), e);
    }
  }

  private FileMap page(Key key, GenesisBlock genesis, long offset) throws IOException {
    remember(key, genesis);
    List<Entry> rest =
        offset >= genesis.size()
            ? List.of()
            : Entries.slice(genesis.root(), offset, genesis.size() - offset);
    IndexReader index =
        new IndexReader(id -> IndexPage.decode(waiter.await(coares.blocks().get(id))));
    List<FileMap.Piece> pieces = locate(index.extents(rest, PAGE_PIECES), offset);
    View view = coares.knownView().get();
    return new FileMap(
        key.inode(),
        key.version(),
        genesis.size(),
        view.current().scheme(),
        view.pending().map(Configuration::scheme),
        Placement.group(view.newest(), RegisterKey.of(key.inode())),
        pieces);
  }

  private List<FileMap.Piece> locate(List<Extent> extents, long firstOffset) throws IOException {
    Set<BlockId> blocks =
        extents.stream()
            .filter(Extent.Stored.class::isInstance)
            .map(extent -> ((Extent.Stored) extent).block())
            .collect(Collectors.toSet());
    Map<BlockId, List<Copy>> copies = waiter.await(coares.blocks().locate(blocks));
    List<FileMap.Piece> pieces = new ArrayList<>();
    long offset = firstOffset;
    for (Extent extent : extents) {
      if (extent instanceof Extent.Stored stored) {
        FileMap.Block block =
            new FileMap.Block(
                stored.block(),
                stored.blockBytes(),
                copies.getOrDefault(stored.block(), List.of()));
        pieces.add(
            new FileMap.Piece(offset, extent.length(), FileMap.Kind.BLOCK, Optional.of(block)));
      } else {
        FileMap.Kind kind = extent instanceof Extent.Hole ? FileMap.Kind.HOLE : FileMap.Kind.INLINE;
        pieces.add(new FileMap.Piece(offset, extent.length(), kind, Optional.empty()));
      }
      offset += extent.length();
    }
    return pieces;
  }

  private synchronized @Nullable GenesisBlock recall(Key key) {
    return remembered.get(key);
  }

  private synchronized void remember(Key key, GenesisBlock genesis) {
    remembered.put(key, genesis);
    if (remembered.size() > REMEMBERED_VERSIONS) {
      remembered.remove(remembered.keySet().iterator().next());
    }
  }
}
