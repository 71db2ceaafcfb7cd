package org.coaresfs.simulator.schedules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.quorum.NoSpaceException;
import org.coaresfs.namespace.names.Access;
import org.coaresfs.namespace.names.FileType;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.NewInode;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.namespace.past.Overview;
import org.coaresfs.namespace.past.Usage;
import org.coaresfs.namespace.wire.Call;
import org.coaresfs.namespace.wire.Command;
import org.coaresfs.namespace.wire.Submission;
import org.coaresfs.node.history.Relief;
import org.coaresfs.node.history.Room;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.transport.NodeException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** History gives way on a disk of 1,000 units, where each of 64 removed files takes ten. */
class ReliefTest extends KeepingStory {
  private static final long UNIT = 1 << 20;
  private static final int FILES = 64;

  private Relief relief;
  private long otherUnits;
  private long historyUnits = 10 * FILES;
  private boolean memberAway;

  private final class Disk implements Relief.Site {
    @Override
    public Optional<Room> room() {
      long used = otherUnits + historyUnits;
      return Optional.of(
          new Room(1000 * UNIT, (1000 - used) * UNIT, used * UNIT, used >= 1000, false, 1));
    }

    @Override
    public void collect() throws IOException {
      if (memberAway) {
        throw new IOException("a member is away");
      }
      historyUnits = 10 * admin.process().await(policy().overview()).entries();
      admin.process().await(policy().account(new Usage(Instant.EPOCH, 0, 0, historyUnits * UNIT)));
    }
  }

  @BeforeEach
  void removeFiles() {
    volumeWithUndo();
    for (int file = 0; file < FILES; file++) {
      unlink(create());
    }
    await(policy().account(new Usage(Instant.EPOCH, 0, 0, historyUnits * UNIT)));
    relief = new Relief(new Disk(), forgetting(admin));
  }

  private void turns(int count) {
    for (int turn = 0; turn < count; turn++) {
      cluster.loop().runFor(run(admin, relief::takeTurn));
    }
  }

  private String refusal() {
    NodeException full = new NodeException(NodeException.Kind.NO_SPACE, "full for good");
    return await(
        relief
            .storing(() -> CompletableFuture.<String>failedFuture(full))
            .exceptionally(failure -> Futures.cause(failure).getMessage()));
  }

  @Test
  void nothingGivesWayUpToFourFifths() {
    otherUnits = 160;
    turns(10);
    assertThat(overview().entries()).isEqualTo(FILES);
  }

  @Test
  void theOldestGivesWayUntilTheDiskIsBelowFourFifths() {
    otherUnits = 250;
    turns(10);
    Overview left = overview();
    assertThat(otherUnits + historyUnits).isBetween(700L, 800L);
    assertThat(left.oldest()).isEqualTo(left.next() - left.entries());
  }

  @Test
  void aWriterIsToldToWaitUntilAllHistoryIsGone() {
    otherUnits = 1000;
    for (int turn = 0; refusal().contains(NoSpaceException.PASSING); turn++) {
      assertThat(turn).isLessThan(6);
      turns(1);
    }
    assertThat(historyUnits).isZero();
  }

  @Test
  void aNewNameWaitsUntilAllHistoryIsGoneButARemovalDoesNot() {
    Place place = new Place(InodeId.ROOT, Bytes.utf8("new"));
    Call create =
        call(
            new Command.Create(place, NewInode.of(FileType.REGULAR, new Access(0644, 0, 0)), true));
    otherUnits = 1000;
    turns(1);

    assertThat(relief.putsOff(create)).isTrue();
    assertThat(relief.putsOff(call(new Command.Remove(place, false)))).isFalse();
    for (int turn = 0; relief.putsOff(create); turn++) {
      assertThat(turn).isLessThan(6);
      turns(1);
    }
    assertThat(historyUnits).isZero();
  }

  private static Call call(Command command) {
    return new Call.Submit(new Submission(1, 1, 1, Instant.EPOCH, command));
  }

  @Test
  void nothingIsForgottenWhileThatWouldFreeNothing() {
    otherUnits = 360;
    memberAway = true;
    for (int turn = 0; turn < 3; turn++) {
      assertThatThrownBy(() -> turns(1)).hasMessageContaining("a member is away");
    }
    assertThat(overview().entries()).isEqualTo(FILES);
    assertThat(refusal()).contains("full for good");
  }
}
