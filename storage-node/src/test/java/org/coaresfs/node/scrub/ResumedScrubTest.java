package org.coaresfs.node.scrub;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.coaresfs.coares.Coares;
import org.coaresfs.coares.replica.Replica;
import org.coaresfs.node.peer.ScrubStep;
import org.coaresfs.node.store.Damage;
import org.coaresfs.node.store.DataDirectory;
import org.coaresfs.node.store.Stores;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.Fragment;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.VolumeId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.time.SystemScheduler;
import org.coaresfs.protocol.transport.Transport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One node's real stores, with no peer to mend from, so that damage that was found stays. */
class ResumedScrubTest {
  private static final int STEP = ScrubStep.FULL_FRAGMENTS;
  private static final int FRAGMENTS = 3 * STEP + 10;

  @TempDir Path root;
  private final SystemScheduler scheduler = new SystemScheduler();
  private final List<Bytes> inOrder = new ArrayList<>();
  private DataDirectory directory;
  private Stores stores;
  private Scrubber scrubber;

  @BeforeEach
  void fill() throws IOException {
    open();
    for (int i = 0; i < FRAGMENTS; i++) {
      Bytes value = Bytes.utf8("<value " + i + ">");
      inOrder.add(value);
      stores
          .blocks()
          .put(new FragmentId(BlockId.of(value), 1, 0), new Fragment(value.length(), value), 0);
    }
    stores.blocks().sync().join();
    inOrder.sort(Comparator.comparing(BlockId::of));
  }

  private void open() throws IOException {
    directory = DataDirectory.open(root);
    stores = Stores.open(directory, failure -> {});
    Member self = new Member(NodeId.random(), new Address("self", 1));
    KnownView known =
        new KnownView(
            View.first(VolumeId.random(), BlockSizes.DEFAULT, List.of(self), Scheme.replica(1)));
    Coares coares = new Coares(new EmptyPeer(), scheduler, known, Coares.DEFAULT_PATIENCE);
    scrubber =
        new Scrubber(
            stores,
            new Replica(self.id(), stores.registers(), stores.blocks()),
            coares.blocks(),
            known);
  }

  private void restart() throws IOException {
    stores.notes().sync().join();
    stores.close();
    directory.close();
    open();
  }

  @AfterEach
  void close() throws IOException {
    stores.close();
    directory.close();
    scheduler.close();
  }

  private static Clock onDay(int day) {
    return Clock.fixed(Instant.EPOCH.plus(Duration.ofDays(day)), ZoneOffset.UTC);
  }

  private void rot(int position) throws IOException {
    assertThat(Damage.rot(root, inOrder.get(position))).isOne();
  }

  /** What a command adds up that ends, or is interrupted after so many steps. */
  private ScrubStep command(int day, int steps) throws IOException {
    ScrubStep sums = ScrubStep.NOTHING;
    int taken = 0;
    do {
      sums = sums.then(new CommandedScrub(scrubber, onDay(day)).step(sums.last()));
    } while (++taken < steps && sums.last().isPresent());
    return sums;
  }

  @Test
  void theNextCommandGoesOnAfterARestartAndTheOneAfterThatStartsAfresh() throws IOException {
    rot(0);
    command(0, 2);
    restart();
    rot(1);
    rot(2 * STEP);

    ScrubStep resumed = command(0, Integer.MAX_VALUE);

    assertThat(resumed.fragments()).isEqualTo(FRAGMENTS);
    assertThat(resumed.damaged())
        .as("the first command's find, and the one beyond its place")
        .isEqualTo(2);
    assertThat(command(0, Integer.MAX_VALUE).damaged()).isEqualTo(3);
  }

  @Test
  void aPassOfLongAgoIsNotResumed() throws IOException {
    command(0, 2);
    rot(1);

    assertThat(command(2, Integer.MAX_VALUE).damaged()).isOne();
  }

  @Test
  void twoCommandsAtOnceCountNothingTwice() throws IOException {
    Optional<FragmentId> place = command(0, 2).last();
    CommandedScrub scrub = new CommandedScrub(scrubber, onDay(0));
    scrub.step(place);
    scrub.step(place);

    assertThat(command(0, 1).fragments()).isEqualTo(3 * STEP);
  }

  @Test
  void theBackgroundScrubGoesOnAfterARestart() throws IOException {
    new BackgroundScrub(scrubber, onDay(0)).takeTurn();
    new BackgroundScrub(scrubber, onDay(8)).takeTurn();
    restart();
    rot(0);
    rot(STEP);

    new BackgroundScrub(scrubber, onDay(8)).takeTurn();

    assertThat(stores.blocks().damaged(Optional.empty(), 10))
        .map(FragmentId::block)
        .containsExactly(BlockId.of(inOrder.get(STEP)));
  }

  private static final class EmptyPeer implements Transport {
    @Override
    public CompletableFuture<Reply> call(Member to, Request request) {
      return CompletableFuture.completedFuture(
          request instanceof Request.HaveFragments have
              ? new Reply.Held(have.ids().stream().map(id -> false).toList())
              : new Reply.Missing());
    }

    @Override
    public void onAnnouncement(Consumer<View> listener) {}
  }
}
