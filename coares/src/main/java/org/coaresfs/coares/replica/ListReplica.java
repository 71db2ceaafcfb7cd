package org.coaresfs.coares.replica;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.Fragment;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request.MarkComplete;
import org.coaresfs.protocol.message.Request.PutElement;
import org.coaresfs.protocol.message.Request.QueryList;
import org.coaresfs.protocol.transport.NodeException;

/**
 * A node's side of coverable registers. Under EC-DAPopt it keeps the paper's List; under ABD-DAP
 * the list holds only the highest tag. Callers hold the key's lock.
 */
final class ListReplica {
  /** How many elements below the complete tag are kept, for readers that are under way. */
  private static final int DELTA = 1;

  /** Elements above the complete tag are never dropped, so beyond this many a put is refused. */
  private static final int MAX_ELEMENTS = 1024;

  /** The tags held, ascending; the highest known to be at a quorum; and the highest dropped. */
  private record State(List<Tag> tags, Tag complete, Tag dropped) {
    static final State EMPTY = new State(List.of(), Tag.ZERO, Tag.ZERO);
  }

  private final RegisterStore store;

  ListReplica(RegisterStore store) {
    this.store = store;
  }

  Reply query(QueryList request) throws IOException {
    State state = state(request.configuration(), request.key());
    List<Reply.Element> elements = new ArrayList<>();
    for (Tag tag : state.tags()) {
      if (tag.isAbove(request.floor())) {
        Fragment element =
            Table.ELEMENTS
                .get(store, request.configuration(), name(request.key(), tag), Fragment::read)
                .orElseThrow(
                    () ->
                        new NodeException(
                            NodeException.Kind.DAMAGED,
                            "register " + request.key() + " has lost an element"));
        elements.add(new Reply.Element(tag, Optional.of(element)));
      } else if (tag.equals(request.floor())) {
        elements.add(new Reply.Element(tag, Optional.empty()));
      }
    }
    return new Reply.Elements(elements, state.dropped());
  }

  Reply put(Configuration configuration, PutElement request) throws IOException {
    State state = state(configuration.index(), request.key());
    if (state.tags().contains(request.tag()) || !request.tag().isAbove(state.dropped())) {
      return new Reply.Done();
    }
    if (state.tags().size() >= MAX_ELEMENTS) {
      throw new NodeException(
          NodeException.Kind.BUSY, "register " + request.key() + " has too many unfinished writes");
    }
    List<Tag> tags = new ArrayList<>(state.tags());
    tags.add(request.tag());
    Collections.sort(tags);
    RegisterStore.Change element =
        Table.ELEMENTS.put(
            configuration.index(), name(request.key(), request.tag()), request.element()::write);
    return save(
        configuration,
        request.key(),
        new State(tags, state.complete(), state.dropped()),
        List.of(element));
  }

  Reply markComplete(Configuration configuration, MarkComplete request) throws IOException {
    State state = state(configuration.index(), request.key());
    return request.tag().isAbove(state.complete())
        ? save(
            configuration,
            request.key(),
            new State(state.tags(), request.tag(), state.dropped()),
            List.of())
        : new Reply.Done();
  }

  private Reply save(
      Configuration configuration, RegisterKey key, State state, List<RegisterStore.Change> added)
      throws IOException {
    List<Tag> tags = state.tags();
    long surplus =
        configuration.scheme().isReplicated()
            ? tags.size() - 1
            : tags.stream().filter(state.complete()::isAbove).count() - DELTA;
    int drop = (int) Math.max(0, surplus);
    Tag dropped = drop == 0 ? state.dropped() : tags.get(drop - 1);
    List<RegisterStore.Change> changes = new ArrayList<>(added);
    tags.subList(0, drop)
        .forEach(tag -> changes.add(Table.ELEMENTS.delete(configuration.index(), name(key, tag))));
    changes.add(
        Table.LISTS.put(
            configuration.index(),
            key.bytes(),
            out -> {
              state.complete().write(out.list(tags.subList(drop, tags.size()), Tag::write));
              dropped.write(out);
            }));
    store.write(changes);
    return new Reply.Done();
  }

  private State state(long configuration, RegisterKey key) throws IOException {
    return Table.LISTS
        .get(
            store,
            configuration,
            key.bytes(),
            in -> new State(in.list(MAX_ELEMENTS, Tag::read), Tag.read(in), Tag.read(in)))
        .orElse(State.EMPTY);
  }

  private static Bytes name(RegisterKey key, Tag tag) {
    Encoder out = new Encoder().bytes(key.bytes());
    tag.write(out);
    return out.toBytes();
  }
}
