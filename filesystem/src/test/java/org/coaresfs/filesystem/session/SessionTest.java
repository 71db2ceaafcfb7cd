package org.coaresfs.filesystem.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.coaresfs.coares.block.BlockHold;
import org.coaresfs.fragmentation.testing.Link;
import org.coaresfs.fragmentation.testing.MemoryCluster;
import org.coaresfs.fragmentation.testing.VirtualTime;
import org.coaresfs.namespace.client.ConsensusClient;
import org.coaresfs.namespace.client.NoLeaderException;
import org.coaresfs.namespace.names.Access;
import org.coaresfs.namespace.names.FileType;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.NewInode;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.namespace.sessions.FileLock;
import org.coaresfs.namespace.sessions.LockOwner;
import org.coaresfs.namespace.sessions.Renewal;
import org.coaresfs.namespace.sessions.SessionId;
import org.coaresfs.namespace.sessions.Sessions;
import org.coaresfs.namespace.wire.Call;
import org.coaresfs.namespace.wire.Command;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;

class SessionTest {
  private static final Duration PATIENCE = Duration.ofSeconds(3);
  private static final Duration LONG_PAST_THE_TERM = Sessions.TERM.multipliedBy(3);
  private static final LockOwner OWNER = new LockOwner(1, false);
  private static final FileLock WHOLE = FileLock.wholeFile(OWNER, FileLock.Mode.EXCLUSIVE, 7);
  private static final Place NAME = new Place(InodeId.ROOT, Bytes.utf8("file"));

  private final class Mount {
    final Link link = cluster.connect();
    final Group.Connection connection = group.connect();
    final ConsensusClient client =
        new ConsensusClient(connection, time, link.coares().knownView(), PATIENCE, time.clock());
    final SessionKeeper keeper;
    final Locks locks;

    Mount() throws IOException {
      keeper = time.await(SessionKeeper.open(client.sessions(), link.coares(), time));
      locks = new Locks(keeper, client.sessions(), time);
    }

    Optional<Locks.Grant> tryLock() throws IOException {
      return time.await(locks.tryLock(file, WHOLE));
    }

    CompletableFuture<Void> unlock() {
      return locks.unlock(file, OWNER, 0, Long.MAX_VALUE);
    }
  }

  private final VirtualTime time = new VirtualTime(1);
  private final MemoryCluster cluster;
  private final Group group;
  private final Mount ann;
  private final Mount bob;
  private final InodeId file;

  SessionTest() throws IOException {
    cluster = new MemoryCluster(time, BlockSizes.DEFAULT, Scheme.parse("replica:3"));
    group = new Group(time, cluster.connect().coares().knownView().get());
    ann = new Mount();
    bob = new Mount();
    NewInode regular = NewInode.of(FileType.REGULAR, new Access(0644, 0, 0));
    file = time.await(ann.client.namespace().create(NAME, regular, true)).subject().id();
  }

  @Test
  void anUnlinkedFileLivesUntilItsLastUseEnds() throws IOException {
    ann.keeper.opened(file);
    ann.keeper.opened(file);
    time.await(bob.client.namespace().unlink(NAME));
    ann.keeper.closed(file);
    time.advance(LONG_PAST_THE_TERM);
    assertThat(time.await(bob.client.reclaimedAmong(List.of(file)))).isEmpty();

    ann.keeper.closed(file);
    time.advance(Sessions.TERM);
    assertThat(time.await(bob.client.reclaimedAmong(List.of(file)))).containsExactly(file);
  }

  @Test
  void anEpochIsAcknowledgedOnlyWithTheHeldBlocksRestampedAndThenAtOnce() throws IOException {
    time.await(bob.keeper.close());
    Bytes block = Bytes.utf8("not committed yet");
    KnownView known = ann.link.coares().knownView();
    try (BlockHold hold = ann.link.coares().blocks().newHold()) {
      time.await(hold.put(BlockId.of(block), block));
      known.learn(known.get().nextEpoch());
      time.advance(Duration.ofMillis(20));
      assertThat(time.await(bob.client.summary()).acknowledgedEpoch()).isEqualTo(1);

      ann.link.decideBy(request -> Link.Fate.LOST);
      known.learn(known.get().nextEpoch());
      time.advance(Duration.ofMinutes(2));
      assertThat(time.await(bob.client.summary()).acknowledgedEpoch()).isEqualTo(1);

      ann.link.heal();
      time.advance(Sessions.TERM);
      assertThat(time.await(bob.client.summary()).acknowledgedEpoch()).isEqualTo(2);
    }
  }

  @Test
  void aMountThatWasCutOffLearnsThatItsLocksAreGoneAndGoesOn() throws IOException {
    Locks.Grant first = ann.tryLock().orElseThrow();
    ann.connection.arrives = call -> false;
    CompletableFuture<Optional<Locks.Grant>> wait = bob.locks.lock(file, WHOLE, () -> false);
    time.advance(Duration.ofSeconds(9));
    assertThat(wait).isNotDone();
    time.advance(Duration.ofSeconds(6));
    assertThat(wait).isCompletedWithValueMatching(grant -> grant.orElseThrow().mustFence());

    ann.connection.arrives = call -> true;
    assertThat(time.await(ann.keeper.confirm(first.session()))).isFalse();
    time.await(ann.unlock());
    assertThat(ann.tryLock()).isEmpty();

    time.await(bob.unlock());
    assertThat(ann.tryLock().orElseThrow().session().isLost()).isFalse();
  }

  @Test
  void noLockIsTakenUnderASessionThatMayYetBeginAnew() throws IOException {
    ann.connection.arrives = call -> false;
    time.advance(LONG_PAST_THE_TERM);
    ann.connection.arrives =
        call ->
            !(call instanceof Call.Submit submit
                && submit.submission().command() instanceof Command.Renew renew
                && renew.renewal().first());
    time.advance(Sessions.TERM);

    assertThatThrownBy(ann::tryLock).isInstanceOf(NoLeaderException.class);
    assertThat(ann.connection.lockRequests).isZero();
  }

  @Test
  void aClientOfTheFirstReleaseIsNoticedWhileItHasASession() throws IOException {
    var watch = new FirstReleaseWatch(ann.client.sessions(), time, time);
    assertThat(watch.hasClient()).isFalse();

    time.await(bob.client.sessions().renew(new Renewal(new SessionId(-5), true, 0, 0, List.of())));
    time.advance(Duration.ofSeconds(1));
    assertThat(watch.hasClient()).isTrue();

    ann.connection.arrives = call -> false;
    time.advance(Duration.ofSeconds(1));
    assertThat(watch.hasClient()).isTrue();

    ann.connection.arrives = call -> true;
    time.advance(LONG_PAST_THE_TERM);
    assertThat(watch.hasClient()).isFalse();
  }

  @Test
  void closingFreesTheLocksAtOnce() throws IOException {
    ann.tryLock().orElseThrow();

    time.await(ann.keeper.close());

    assertThat(bob.tryLock()).isPresent();
  }

  @Test
  void anOwnerWithoutLocksUnlocksWithoutACall() throws IOException {
    ann.tryLock().orElseThrow();
    assertThat(bob.tryLock()).isEmpty();

    assertThat(bob.unlock()).isCompleted();
    assertThat(bob.connection.lockRequests).isEqualTo(1);
  }

  @Test
  void aLockWhoseGrantWasNeverHeardOfIsStillGivenUp() throws IOException {
    ann.connection.answered = false;
    assertThatThrownBy(ann::tryLock).isInstanceOf(NoLeaderException.class);
    ann.connection.arrives = call -> false;
    assertThatThrownBy(() -> time.await(ann.unlock())).isInstanceOf(NoLeaderException.class);
    assertThat(bob.tryLock()).isEmpty();

    ann.connection.answered = true;
    ann.connection.arrives = call -> true;
    time.advance(Duration.ofSeconds(2));

    assertThat(bob.tryLock().orElseThrow().mustFence()).isFalse();
  }

  @Test
  void aLongWaitCostsNoLogEntriesAndCanBeCancelled() throws IOException {
    ann.tryLock().orElseThrow();
    AtomicBoolean cancelled = new AtomicBoolean();
    CompletableFuture<Optional<Locks.Grant>> wait = bob.locks.lock(file, WHOLE, cancelled::get);
    time.advance(Duration.ofMinutes(1));

    cancelled.set(true);
    time.advance(Duration.ofMillis(200));

    assertThat(wait).isCompletedWithValue(Optional.empty());
    assertThat(bob.connection.lockRequests).isEqualTo(1);
  }

  @Test
  void aHolderThatLocksAgainAtOnceDoesNotStarveAWaiter() throws IOException {
    ann.tryLock().orElseThrow();
    CompletableFuture<Optional<Locks.Grant>> wait = bob.locks.lock(file, WHOLE, () -> false);

    int turns = 0;
    do {
      time.advance(Duration.ofMillis(3));
      time.await(ann.unlock());
    } while (ann.tryLock().isPresent() && ++turns < 1000);

    assertThat(turns).isLessThan(1000);
    assertThat(wait).isCompletedWithValueMatching(Optional::isPresent);
  }
}
