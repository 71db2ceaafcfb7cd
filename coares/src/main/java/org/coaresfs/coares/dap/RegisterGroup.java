package org.coaresfs.coares.dap;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import org.coaresfs.coares.placement.Placement;
import org.coaresfs.coares.quorum.Nodes;
import org.coaresfs.coares.quorum.Quorum;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.Fragment;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;

/** The rounds that both DAPs make to a register's nodes. */
final class RegisterGroup {
  /** Coverable tags all have configuration 0. */
  private static final Tag ABOVE_ALL = new Tag(1, 0, 0);

  private final Nodes nodes;
  private final View view;
  private final Configuration configuration;
  private final RegisterKey key;
  private final List<Member> members;

  RegisterGroup(Nodes nodes, View view, Configuration configuration, RegisterKey key) {
    this.nodes = nodes;
    this.view = view;
    this.configuration = configuration;
    this.key = key;
    this.members = Placement.group(configuration, key);
  }

  Scheme scheme() {
    return configuration.scheme();
  }

  CompletableFuture<List<Quorum.Answer<Reply.Elements>>> queryList(Tag floor) {
    Request.QueryList query =
        new Request.QueryList(view.revision(), configuration.index(), key, floor);
    return round(Reply.Elements.class, position -> query);
  }

  /** A round that carries no data, and so only compares views. */
  CompletableFuture<Void> queryNothing() {
    return queryList(ABOVE_ALL).thenAccept(empty -> {});
  }

  CompletableFuture<Void> put(Tag tag, IntFunction<Fragment> element) {
    return round(
            Reply.Done.class,
            position -> new Request.PutElement(view.revision(), key, tag, element.apply(position)))
        .thenAccept(acks -> {});
  }

  /** Nobody waits for this: a node that misses it only keeps old elements until the next one. */
  void markComplete(Tag tag) {
    members.forEach(
        member -> nodes.call(member, new Request.MarkComplete(view.revision(), key, tag)));
  }

  private <R extends Reply> CompletableFuture<List<Quorum.Answer<R>>> round(
      Class<R> expected, IntFunction<Request.InView> request) {
    return Quorum.first(
        nodes,
        members,
        scheme().quorum(),
        position -> nodes.call(view, members.get(position), request.apply(position), expected));
  }
}
