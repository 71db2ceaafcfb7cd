package org.coaresfs.fragmentation.tree;

import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.tree.RowTree.Row;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.codec.MalformedException;

/** The bytes of leaves and inner pages. */
final class PageCodec {
  private static final int FORMAT = 1;
  private static final int MAX_ENTRIES = 4096;

  private PageCodec() {}

  static Bytes leaf(List<Row> rows) {
    Keys keys = new Keys();
    return new Encoder(2048)
        .u8(FORMAT)
        .u8(0)
        .list(rows, (row, out) -> keys.write(row.key(), out).bytes(row.value()))
        .toBytes();
  }

  static Bytes inner(List<PageReference> children) {
    List<Extent.Stored> packs = children.stream().map(PageCodec::packOf).distinct().toList();
    Keys keys = new Keys();
    return new Encoder(2048)
        .u8(FORMAT)
        .u8(children.get(0).height() + 1)
        .list(packs, (pack, out) -> pack.block().write(out.varint(pack.blockBytes())))
        .list(
            children,
            (child, out) ->
                keys.write(child.lastKey(), out)
                    .varint(packs.indexOf(packOf(child)))
                    .varint(child.place().offset())
                    .varint(child.place().length())
                    .raw(child.digest()))
        .toBytes();
  }

  private static Extent.Stored packOf(PageReference page) {
    return Extent.Stored.whole(page.place().block(), page.place().blockBytes());
  }

  static List<Row> rows(PageReference leaf, BlockSource source) throws IOException {
    Keys keys = new Keys();
    return load(
        leaf,
        source,
        keys,
        in ->
            in.list(
                MAX_ENTRIES, each -> new Row(keys.read(each), each.bytes(BlockSizes.LIMIT_BYTES))));
  }

  static List<PageReference> children(PageReference inner, BlockSource source) throws IOException {
    Keys keys = new Keys();
    return load(
        inner,
        source,
        keys,
        in -> {
          List<Extent.Stored> packs = in.list(MAX_ENTRIES, PageCodec::readPack);
          return in.list(
              MAX_ENTRIES,
              each ->
                  new PageReference(
                      inner.height() - 1,
                      keys.read(each),
                      readPlace(packs, each),
                      each.raw(PageReference.DIGEST_BYTES)));
        });
  }

  private static Extent.Stored readPack(Decoder in) {
    int blockBytes = in.count(BlockSizes.LIMIT_BYTES);
    return Extent.Stored.whole(BlockId.read(in), blockBytes);
  }

  private static Extent.Stored readPlace(List<Extent.Stored> packs, Decoder in) {
    Extent.Stored pack = packs.get(in.count(packs.size() - 1));
    return new Extent.Stored(
        pack.block(), pack.blockBytes(), in.count(BlockSizes.LIMIT_BYTES), in.natural());
  }

  private static <T> List<T> load(
      PageReference page, BlockSource source, Keys keys, Function<Decoder, List<T>> entries)
      throws IOException {
    // A copy, so that a row that is kept does not keep the whole block.
    Bytes bytes = source.read(page.place()).compact();
    if (!PageReference.digestOf(bytes).equals(page.digest())) {
      throw new MalformedException("a snapshot's page does not match its digest");
    }
    return Decoder.decode(
        bytes,
        in -> {
          in.version("a snapshot's page", FORMAT);
          if (in.u8() != page.height()) {
            throw new MalformedException("a snapshot's page has the wrong height");
          }
          List<T> found = entries.apply(in);
          if (found.isEmpty() || !keys.last.equals(page.lastKey())) {
            throw new MalformedException("a snapshot's page ends with the wrong key");
          }
          return found;
        });
  }

  /** Ascending keys, each as the length that it shares with the one before, and the rest. */
  private static final class Keys {
    private Bytes last = Bytes.EMPTY;

    Encoder write(Bytes key, Encoder out) {
      int shared = 0;
      while (shared < Math.min(key.length(), last.length())
          && key.get(shared) == last.get(shared)) {
        shared++;
      }
      last = key;
      return out.varint(shared).bytes(key.slice(shared, key.length() - shared));
    }

    Bytes read(Decoder in) {
      int shared = in.count(last.length());
      Bytes rest = in.bytes(RowTree.MAX_KEY_BYTES - shared);
      byte[] joined = new byte[shared + rest.length()];
      System.arraycopy(last.array(), last.offset(), joined, 0, shared);
      System.arraycopy(rest.array(), rest.offset(), joined, shared, rest.length());
      Bytes key = Bytes.wrap(joined);
      if (key.compareTo(last) <= 0) {
        throw new MalformedException("the keys of a snapshot's page are out of order");
      }
      last = key;
      return key;
    }
  }
}
