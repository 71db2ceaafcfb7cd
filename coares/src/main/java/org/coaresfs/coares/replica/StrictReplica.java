package org.coaresfs.coares.replica;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request.GetStrict;
import org.coaresfs.protocol.message.Request.PutStrict;
import org.coaresfs.protocol.transport.NodeException;

/**
 * A node's side of strict registers: a Paxos acceptor for each key. Callers hold the key's lock.
 */
final class StrictReplica {
  /** The highest tag that was claimed or put, and the tag of the value held. */
  private record Tags(Tag claim, Tag tag) {
    static final Tags NONE = new Tags(Tag.ZERO, Tag.ZERO);
  }

  private final RegisterStore store;

  StrictReplica(RegisterStore store) {
    this.store = store;
  }

  Reply get(GetStrict request) throws IOException {
    long configuration = request.configuration();
    Tags tags = tags(store, configuration, request.key());
    if (!request.claim().equals(Tag.ZERO)) {
      // A claim that equals the last one is the same request, delivered again.
      if (tags.claim().isAbove(request.claim()) || !request.claim().isAbove(tags.tag())) {
        return new Reply.Refused(tags.claim());
      }
      store.write(
          List.of(row(configuration, request.key(), new Tags(request.claim(), tags.tag()))));
    }
    if (tags.tag().equals(Tag.ZERO) || tags.tag().equals(request.cached())) {
      return new Reply.StrictState(tags.tag(), Optional.empty());
    }
    return new Reply.StrictState(
        tags.tag(), Optional.of(value(store, configuration, request.key())));
  }

  Reply put(long configuration, PutStrict request) throws IOException {
    Tags tags = tags(store, configuration, request.key());
    Tags next = new Tags(tags.claim().max(request.tag()).max(request.nextClaim()), request.tag());
    if (request.tag().equals(tags.tag())) {
      // One tag has one value, so this was accepted before, whatever has been claimed since.
      if (!next.equals(tags)) {
        store.write(List.of(row(configuration, request.key(), next)));
      }
    } else if (tags.claim().isAbove(request.tag())) {
      return new Reply.Refused(tags.claim());
    } else {
      store.write(
          List.of(
              row(configuration, request.key(), next),
              Table.STRICT_VALUES.put(
                  configuration, request.key().bytes(), out -> out.raw(request.value()))));
    }
    return new Reply.Done();
  }

  Tag tag(long configuration, RegisterKey key) throws IOException {
    return tag(store, configuration, key);
  }

  static Tag tag(Rows rows, long configuration, RegisterKey key) throws IOException {
    return tags(rows, configuration, key).tag();
  }

  void delete(long configuration, RegisterKey key) throws IOException {
    store.write(
        List.of(
            Table.STRICT_TAGS.delete(configuration, key.bytes()),
            Table.STRICT_VALUES.delete(configuration, key.bytes())));
  }

  static Bytes value(Rows rows, long configuration, RegisterKey key) throws IOException {
    return Table.STRICT_VALUES
        .get(rows, configuration, key.bytes(), in -> in.raw(in.remaining()))
        .orElseThrow(
            () ->
                new NodeException(
                    NodeException.Kind.DAMAGED, "register " + key + " has lost its value"));
  }

  private static Tags tags(Rows rows, long configuration, RegisterKey key) throws IOException {
    return Table.STRICT_TAGS
        .get(rows, configuration, key.bytes(), in -> new Tags(Tag.read(in), Tag.read(in)))
        .orElse(Tags.NONE);
  }

  private static RegisterStore.Change row(long configuration, RegisterKey key, Tags tags) {
    return Table.STRICT_TAGS.put(
        configuration,
        key.bytes(),
        out -> {
          tags.claim().write(out);
          tags.tag().write(out);
        });
  }
}
