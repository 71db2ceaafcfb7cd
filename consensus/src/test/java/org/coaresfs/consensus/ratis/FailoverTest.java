package org.coaresfs.consensus.ratis;

import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.coaresfs.namespace.testing.Calls.FILE;
import static org.coaresfs.namespace.testing.Calls.at;
import static org.coaresfs.namespace.testing.Calls.refusal;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.coaresfs.namespace.client.ConsensusClient;
import org.coaresfs.namespace.client.NoLeaderException;
import org.coaresfs.namespace.names.Change;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.Namespace;
import org.coaresfs.namespace.names.Permit;
import org.coaresfs.namespace.past.Catalog;
import org.coaresfs.namespace.past.FrozenRow;
import org.coaresfs.namespace.past.Settings;
import org.coaresfs.namespace.sessions.Renewal;
import org.coaresfs.namespace.sessions.SessionId;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.transport.NodeException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FailoverTest {
  private TestGroup group;
  private ConsensusClient client;
  private Namespace names;

  @BeforeEach
  void found(@TempDir Path root) throws IOException {
    group = new TestGroup(root);
    client = group.found(0, 1, 2);
    names = client.namespace();
    names.create(at("first"), FILE, true).join();
  }

  @AfterEach
  void stop() throws IOException {
    group.close();
  }

  @Test
  void changesWhoseRepliesWereLostApplyOnceUnderTheNextLeader() throws IOException {
    AtomicInteger lost = new AtomicInteger();
    group.replies =
        reply ->
            reply.thenCompose(
                dropped -> {
                  lost.incrementAndGet();
                  return failedFuture(new NodeException(NodeException.Kind.UNREACHABLE, "lost"));
                });
    List<CompletableFuture<Change>> creations =
        IntStream.range(0, 100).mapToObj(i -> names.create(at("f" + i), FILE, true)).toList();
    TestGroup.until(() -> lost.get() >= 100);
    group.stop(group.leader());
    group.replies = UnaryOperator.identity();

    assertThat(Futures.collect(creations).join()).allMatch(Change::created);
    assertThat(names.inodeCount().join()).isEqualTo(102);
  }

  @Test
  void noLeaderTakesAChangeWhoseSessionHasEnded() throws IOException {
    Namespace holder = underNewSession(7);
    assertThat(refusal(holder.create(at("journal"), FILE, true))).isEmpty();

    client.sessions().end(new SessionId(7)).join();

    assertThat(refusal(holder.unlink(at("journal")))).contains(Errno.EIO);
    Namespace successor = underNewSession(8);
    group.stop(group.leader());
    assertThat(refusal(holder.unlink(at("journal")))).contains(Errno.EIO);
    assertThat(refusal(successor.unlink(at("journal")))).isEmpty();
  }

  @Test
  void nodesOfTheFirstReleaseAreSentAChangeWithoutItsSession() {
    Namespace holder = underNewSession(7);
    IntStream.range(0, 3).mapToObj(group::member).forEach(group.elders::add);

    assertThat(refusal(holder.unlink(at("first")))).isEmpty();
  }

  @Test
  void aCutIsReadFromTheNextLeaderToo() throws IOException {
    client.policy().raiseLevel(Settings.UNDO, client.read().join()).join();
    Catalog catalog = client.catalog();
    long cut = catalog.cut("one").join().revision();
    List<FrozenRow> rows = catalog.rows(cut, Bytes.EMPTY).join();
    names.unlink(at("first")).join();

    group.stop(group.leader());

    assertThat(catalog.rows(cut, Bytes.EMPTY).join()).hasSize(3).isEqualTo(rows);
  }

  @Test
  void aLeaderWithoutAMajorityAnswersNothingAndServesAgainLater() throws IOException {
    int leader = group.leader();
    int[] followers = IntStream.range(0, 3).filter(node -> node != leader).toArray();
    Namespace hasty = group.client(Duration.ofMillis(300)).namespace();
    group.stop(followers);

    assertThatThrownBy(() -> hasty.unlink(at("absent")).join())
        .hasCauseInstanceOf(NoLeaderException.class);
    TestGroup.until(
        () -> hasty.lookup(at("first")).handle((found, failure) -> failure != null).join());

    group.start(followers[0]);
    assertThat(refusal(names.lookup(at("first")))).isEmpty();
  }

  @Test
  void ofRivalViewsOneIsDecidedAndReachesEveryVoter() {
    View first = client.read().join();
    View grown = first.propose(first.members(), first.current().scheme());
    CompletableFuture<View> one = client.propose(first.nextEpoch());
    CompletableFuture<View> other = group.client(TestGroup.PATIENCE).propose(grown);

    assertThat(one.join()).isEqualTo(other.join()).isIn(first.nextEpoch(), grown);
    TestGroup.until(() -> IntStream.range(0, 3).allMatch(n -> group.view(n).equals(one.join())));
  }

  @Test
  void fullDisksRefuseNewNamesUntilOneVoterHasSpace() {
    group.fullDisks.addAll(List.of(0, 1, 2));

    assertThat(refusal(names.create(at("second"), FILE, true))).contains(Errno.ENOSPC);
    assertThat(refusal(names.unlink(at("first")))).isEmpty();

    int roomy = (group.leader() + 1) % 3;
    group.fullDisks.remove(roomy);
    TestGroup.until(() -> group.leader() == roomy);
    assertThat(refusal(names.create(at("second"), FILE, true))).isEmpty();
  }

  /** Its permit never learns of the session's end, like one that was checked just before that. */
  private Namespace underNewSession(long id) {
    client.sessions().renew(new Renewal(new SessionId(id), true, 0, 0, List.of())).join();
    return names.under(
        new Permit() {
          @Override
          public CompletableFuture<?> check() {
            return Permit.ALWAYS.check();
          }

          @Override
          public OptionalLong session() {
            return OptionalLong.of(id);
          }
        });
  }
}
