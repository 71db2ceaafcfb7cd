package org.coaresfs.node.scrub;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.coaresfs.coares.Coares;
import org.coaresfs.coares.replica.Replica;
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
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BackgroundScrubTest {
  private static final Instant START = Instant.parse("2026-01-01T00:00:00Z");
  private static final Bytes VALUE = Bytes.utf8("a value that nobody reads");

  @TempDir Path root;

  @Test
  void findsRotAfterAWeekAndThenRests() throws IOException {
    try (DataDirectory directory = DataDirectory.open(root);
        Stores stores = Stores.open(directory, failure -> {});
        SystemScheduler scheduler = new SystemScheduler()) {
      stores
          .blocks()
          .put(new FragmentId(BlockId.of(VALUE), 1, 0), new Fragment(VALUE.length(), VALUE), 0);
      stores.blocks().sync().join();
      assertThat(Damage.rot(root, VALUE)).isOne();
      Member self = new Member(NodeId.random(), new Address("self", 1));
      KnownView known =
          new KnownView(
              View.first(VolumeId.random(), BlockSizes.DEFAULT, List.of(self), Scheme.replica(1)));
      Replica replica = new Replica(self.id(), stores.registers(), stores.blocks());
      replica.learn(known.get()).join();
      Scrubber scrubber =
          new Scrubber(
              stores,
              replica,
              new Coares(new HealthyPeer(), scheduler, known, Coares.DEFAULT_PATIENCE).blocks(),
              known);

      turn(scrubber, 0);
      turn(scrubber, 6);
      assertThat(Damage.rot(root, VALUE)).as("intact copies before the pass").isZero();
      assertThat(turn(scrubber, 8)).isLessThan(Duration.ofSeconds(1));
      assertThat(Damage.rot(root, VALUE)).as("intact copies after it").isOne();
      turn(scrubber, 8);
      assertThat(turn(scrubber, 14)).isGreaterThan(Duration.ofMinutes(1));
    }
  }

  /** Each turn is a new object's, as after a restart. */
  private static Duration turn(Scrubber scrubber, int day) throws IOException {
    return new BackgroundScrub(
            scrubber, Clock.fixed(START.plus(Duration.ofDays(day)), ZoneOffset.UTC))
        .takeTurn();
  }

  private static final class HealthyPeer implements Transport {
    @Override
    public CompletableFuture<Reply> call(Member to, Request request) {
      return CompletableFuture.completedFuture(
          new Reply.FragmentData(new Fragment(VALUE.length(), VALUE)));
    }

    @Override
    public void onAnnouncement(Consumer<View> listener) {}
  }
}
