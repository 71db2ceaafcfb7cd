package org.coaresfs.filesystem.inspect;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.filesystem.session.SessionKeeper;
import org.coaresfs.fragmentation.content.store.CoaresContentStore;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.transport.Transport;

/** Takes a client's vitals. It has no state of its own. */
public record Pulse(
    Transport transport,
    Scheduler scheduler,
    KnownView known,
    SessionKeeper keeper,
    CoaresContentStore contents) {
  private static final Duration PATIENCE = Duration.ofMillis(1500);

  /** Needs no quorum, and completes soon whoever is down. */
  public CompletableFuture<ClientVitals> take() {
    View view = known.get();
    return Futures.collect(view.members().stream().map(this::ifSilent).toList())
        .thenApply(
            silent ->
                new ClientVitals(
                    view,
                    silent.stream().flatMap(Optional::stream).toList(),
                    keeper.sinceRenewal(),
                    contents.cacheUse(),
                    contents.dirtyBytes()));
  }

  private CompletableFuture<Optional<Member>> ifSilent(Member member) {
    CompletableFuture<Optional<Member>> silent = new CompletableFuture<>();
    scheduler.schedule(PATIENCE, () -> silent.complete(Optional.of(member)));
    transport
        .call(member, new Request.Describe(), Reply.Description.class)
        .whenComplete(
            (reply, failure) ->
                silent.complete(failure == null ? Optional.empty() : Optional.of(member)));
    return silent;
  }
}
