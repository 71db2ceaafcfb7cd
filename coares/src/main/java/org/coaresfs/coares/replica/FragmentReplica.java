package org.coaresfs.coares.replica;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.coaresfs.coares.erasure.ErasureCode;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.Fragment;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request.GetFragment;
import org.coaresfs.protocol.message.Request.HaveFragments;
import org.coaresfs.protocol.transport.NodeException;

/** A node's side of write-once blocks. It has no state of its own. */
final class FragmentReplica {
  private final BlockStore store;

  FragmentReplica(BlockStore store) {
    this.store = store;
  }

  Reply have(HaveFragments request, long epoch) throws IOException {
    List<Boolean> held = new ArrayList<>();
    for (FragmentId id : request.ids()) {
      held.add(request.stamp() ? store.stamp(id, epoch) : store.holds(id));
    }
    return new Reply.Held(held);
  }

  void put(FragmentId id, Fragment fragment, long epoch, boolean spare) throws IOException {
    if (fragment.valueLength() > BlockSizes.LIMIT_BYTES
        || fragment.data().length() != ErasureCode.fragmentLength(fragment.valueLength(), id.k())) {
      throw new NodeException(
          NodeException.Kind.INVALID,
          "block " + id.block() + " is too large, or its fragment has the wrong length");
    }
    if (spare) {
      store.putSpare(id, fragment, epoch);
    } else {
      store.put(id, fragment, epoch);
    }
  }

  Reply get(GetFragment request) throws IOException {
    return store
        .read(request.id(), request.offset(), request.length())
        .<Reply>map(Reply.FragmentData::new)
        .orElseGet(Reply.Missing::new);
  }

  /** The first blocks above {@code after} of which any fragment is held. */
  List<Bytes> blocks(Bytes after, int limit) throws IOException {
    Optional<FragmentId> from =
        after.isEmpty()
            ? Optional.empty()
            : Optional.of(
                new FragmentId(BlockId.fromBytes(after), Scheme.MAX_WIDTH, Scheme.MAX_WIDTH - 1));
    Set<Bytes> blocks = new LinkedHashSet<>();
    while (blocks.size() < limit) {
      List<BlockStore.Entry> page = store.list(from, limit - blocks.size());
      if (page.isEmpty()) {
        break;
      }
      page.forEach(entry -> blocks.add(entry.id().block().toBytes()));
      from = Optional.of(page.get(page.size() - 1).id());
    }
    return List.copyOf(blocks);
  }
}
