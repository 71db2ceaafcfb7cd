package org.coaresfs.namespace.state;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * History's entries on one name or one file, newest first. Beyond the newest {@link #UNTHINNED},
 * only the first of each minute stays.
 *
 * @param prefix what their keys begin with; the complement of an ordinal follows
 */
record Series(Transaction transaction, Bytes prefix) {
  static final int UNTHINNED = 100;

  /**
   * An entry's row.
   *
   * @param pinned the inode that it keeps, or {@link InodeId#NONE}
   * @param lasting whether thinning spares it
   */
  record Item(long entry, InodeId pinned, long minute, boolean lasting, Bytes body) {
    static Item of(Bytes value) {
      return Decoder.decode(
          value,
          in ->
              new Item(
                  in.natural(), InodeId.read(in), in.signed(), in.bool(), in.raw(in.remaining())));
    }

    void write(Encoder out) {
      out.varint(entry).varint(pinned.value()).signed(minute).bool(lasting).raw(body);
    }
  }

  /** No name has a zero byte, so the series of a directory stay in the order of their names. */
  static Series of(Transaction transaction, Place place) {
    Bytes name = new Encoder().raw(place.name()).u8(0).toBytes();
    return new Series(transaction, Table.TENURES.key(place.directory().value(), name));
  }

  static Series of(Transaction transaction, InodeId file) {
    return new Series(transaction, Table.VERSIONS.key(file.value()));
  }

  Optional<Store.Row> newest() throws IOException {
    return rows(Bytes.EMPTY, 1).stream().findFirst();
  }

  /** From this key on, or from the newest if the key is not one of the series'. */
  List<Store.Row> rows(Bytes from, int limit) throws IOException {
    return transaction.scan(from.startsWith(prefix) ? from : prefix, key(0), limit);
  }

  /** Adds the entry whose number is next. */
  void add(Optional<Store.Row> newest, InodeId pinned, Instant now, Bytes body) throws IOException {
    long minute = Math.floorDiv(now.getEpochSecond(), 60);
    long ordinal = newest.map(row -> ordinal(row.key())).orElse(0L) + 1;
    boolean lasting = newest.filter(row -> Item.of(row.value()).minute() == minute).isEmpty();
    Ledger ledger = new Ledger(transaction);
    ledger.add(key(ordinal), pinned, minute, lasting, body);
    if (ordinal > UNTHINNED) {
      Bytes old = key(ordinal - UNTHINNED);
      if (transaction.get(old).filter(value -> !Item.of(value).lasting()).isPresent()) {
        ledger.remove(old);
      }
    }
  }

  /** Puts the entry whose number is next in the place of this one. */
  void replace(Store.Row newest, Bytes body) throws IOException {
    Item old = Item.of(newest.value());
    Ledger ledger = new Ledger(transaction);
    ledger.remove(newest.key());
    ledger.add(newest.key(), old.pinned(), old.minute(), old.lasting(), body);
  }

  private Bytes key(long ordinal) {
    return new Encoder().raw(prefix).fixed64(~ordinal).toBytes();
  }

  private static long ordinal(Bytes key) {
    return ~key.asBuffer().getLong(key.length() - Long.BYTES);
  }
}
