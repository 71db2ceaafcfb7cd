package org.coaresfs.fragmentation.tree;

import java.io.IOException;
import java.util.Optional;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * What leads to all of a snapshot.
 *
 * @param namesRoot empty for a tree without rows, as is the next
 * @param files how many regular files it has; one with several names counts once
 * @param writtenBytes of the blocks that were stored for it, before redundancy
 * @param treeBytes of all its pages, shared or not
 * @param patchBytes written since the last snapshot that shared no page, not counting that one
 */
public record SnapshotRoot(
    Optional<PageReference> namesRoot,
    Optional<PageReference> contentsRoot,
    long files,
    long writtenBytes,
    long treeBytes,
    long patchBytes) {
  private static final int FORMAT = 1;

  /** Reads what {@link #encode} gave, or throws {@link MalformedException}. */
  public static SnapshotRoot decode(Bytes value) {
    return Decoder.decode(
        value,
        in -> {
          in.version("a snapshot", FORMAT);
          return new SnapshotRoot(
              in.optional(PageReference::read),
              in.optional(PageReference::read),
              in.natural(),
              in.natural(),
              in.natural(),
              in.natural());
        });
  }

  public Bytes encode() {
    return new Encoder()
        .u8(FORMAT)
        .optional(namesRoot, PageReference::write)
        .optional(contentsRoot, PageReference::write)
        .varint(files)
        .varint(writtenBytes)
        .varint(treeBytes)
        .varint(patchBytes)
        .toBytes();
  }

  /** The rows of the namespace. */
  public RowTree names(BlockSource source) {
    return new RowTree(namesRoot, source);
  }

  /** Genesis blocks by {@link #contentKey}. A file that was never written has no row. */
  public RowTree contents(BlockSource source) {
    return new RowTree(contentsRoot, source);
  }

  /** The inode's number in eight bytes, big-endian. */
  public static Bytes contentKey(long inode) {
    return RegisterKey.of(inode).bytes();
  }

  /**
   * Reports the blocks that hold its pages, and its files, whose genesis blocks name all its other
   * blocks. A page that is wrong gives {@link MalformedException}.
   *
   * @param walked a snapshot that the visitors have heard all of; what it has too may be left out
   */
  public void walk(
      Optional<SnapshotRoot> walked, BlockSource source, PackVisitor packs, GenesisVisitor visitor)
      throws IOException {
    if (namesRoot.isPresent()) {
      new TreeWalk(walked.flatMap(SnapshotRoot::namesRoot), source, packs, leaf -> {})
          .visit(namesRoot.get());
    }
    if (contentsRoot.isPresent()) {
      TreeWalk.LeafVisitor leaves =
          leaf -> {
            for (RowTree.Row row : PageCodec.rows(leaf, source)) {
              visitor.file(Decoder.decode(row.key(), Decoder::fixed64), row.value());
            }
          };
      new TreeWalk(walked.flatMap(SnapshotRoot::contentsRoot), source, packs, leaves)
          .visit(contentsRoot.get());
    }
  }
}
