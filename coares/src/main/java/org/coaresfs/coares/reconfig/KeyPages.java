package org.coaresfs.coares.reconfig;

import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.quorum.Nodes;
import org.coaresfs.coares.quorum.Quorum;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.KeyKind;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;

/** Lists the keys of a view's current configuration, in order. Its calls follow one another. */
public final class KeyPages {
  private static final int PAGE = 1024;

  private final Nodes nodes;
  private final KeyKind kind;
  private Bytes after;

  public KeyPages(Nodes nodes, KeyKind kind) {
    this(nodes, kind, Bytes.EMPTY);
  }

  KeyPages(Nodes nodes, KeyKind kind, Bytes after) {
    this.after = after;
    this.nodes = nodes;
    this.kind = kind;
  }

  /** So many members meet every majority of every key's group. */
  static int coveringQuorum(Configuration configuration) {
    return configuration.members().size()
        - (configuration.scheme().n() - configuration.scheme().majority());
  }

  /** The next keys, or none at the end. No key that a quorum holds throughout is left out. */
  public CompletableFuture<List<Bytes>> next() {
    Bytes from = after;
    return nodes
        .retrying(view -> page(view, from))
        .thenApply(
            keys -> {
              after = keys.isEmpty() ? from : keys.get(keys.size() - 1);
              return keys;
            });
  }

  private CompletableFuture<List<Bytes>> page(View view, Bytes from) {
    List<Member> members = view.current().members();
    Request.ListKeys list =
        new Request.ListKeys(view.revision(), view.current().index(), kind, from, PAGE);
    return Quorum.thorough(
            nodes,
            members,
            coveringQuorum(view.current()),
            i -> nodes.call(view, members.get(i), list, Reply.Keys.class))
        .thenApply(
            answers -> {
              // Every node has named its keys up to the end of this page, or its own page would end
              // sooner.
              NavigableSet<Bytes> keys = new TreeSet<>();
              answers.forEach(answer -> keys.addAll(answer.value().keys()));
              return keys.stream().limit(PAGE).toList();
            });
  }
}
