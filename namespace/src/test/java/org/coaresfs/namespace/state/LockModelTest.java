package org.coaresfs.namespace.state;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.sessions.FileLock;
import org.coaresfs.namespace.sessions.HeldLock;
import org.coaresfs.namespace.sessions.LockOutcome;
import org.coaresfs.namespace.sessions.LockOwner;
import org.coaresfs.namespace.sessions.Renewal;
import org.coaresfs.namespace.sessions.SessionId;
import org.coaresfs.namespace.sessions.Sessions;
import org.coaresfs.namespace.testing.LocalGroup;
import org.coaresfs.namespace.testing.MemoryStore;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Random requests, against a model that keeps a mode for each owner and byte. */
class LockModelTest {
  /** The last cell stands for all bytes from there on. */
  private static final int CELLS = 12;

  private record Holder(SessionId session, LockOwner owner) {}

  private final Map<Holder, FileLock.Mode[]> model = new HashMap<>();

  static LongStream seeds() {
    return LongStream.range(0, 50);
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void rangesSplitJoinAndConflictAsTheirBytesDo(long seed) throws IOException {
    Random random = new Random(seed);
    Sessions sessions = new LocalGroup(new MemoryStore()).client.sessions();
    for (int session = 0; session < 2; session++) {
      sessions.renew(new Renewal(new SessionId(session), true, 0, 0, List.of())).join();
    }
    for (int step = 0; step < 300; step++) {
      LockOwner owner = new LockOwner(random.nextInt(2), random.nextInt(4) == 0);
      Holder holder = new Holder(new SessionId(random.nextInt(2)), owner);
      FileLock.Mode mode = FileLock.Mode.values()[random.nextInt(3)];
      int first = owner.flock() ? 0 : random.nextInt(CELLS);
      int last = owner.flock() ? CELLS - 1 : random.nextInt(first, CELLS);
      FileLock lock =
          new FileLock(owner, mode, first, last == CELLS - 1 ? Long.MAX_VALUE : last, 0);
      boolean free = IntStream.rangeClosed(first, last).allMatch(at -> isFree(holder, mode, at));

      Optional<HeldLock> obstacle = sessions.testLock(holder.session(), InodeId.ROOT, lock).join();
      assertThat(obstacle.isEmpty()).isEqualTo(free);
      obstacle.ifPresent(this::assertIsAWholeRun);

      LockOutcome outcome = sessions.setLock(holder.session(), InodeId.ROOT, lock).join();
      if (free || owner.flock()) {
        Arrays.fill(cells(holder), first, last + 1, free ? mode : FileLock.Mode.UNLOCKED);
      }
      assertThat(outcome.granted()).isEqualTo(free);
      assertThat(outcome.ownerHoldsAny())
          .isEqualTo(Arrays.stream(cells(holder)).anyMatch(held -> held != FileLock.Mode.UNLOCKED));
    }
  }

  private boolean isFree(Holder asking, FileLock.Mode mode, int cell) {
    return mode == FileLock.Mode.UNLOCKED
        || model.keySet().stream()
            .filter(other -> !other.equals(asking))
            .filter(other -> other.owner().flock() == asking.owner().flock())
            .map(other -> model.get(other)[cell])
            .allMatch(
                held ->
                    held == FileLock.Mode.UNLOCKED
                        || (held == FileLock.Mode.SHARED && mode == FileLock.Mode.SHARED));
  }

  private void assertIsAWholeRun(HeldLock held) {
    FileLock lock = held.lock();
    FileLock.Mode[] cells = cells(new Holder(held.session(), lock.owner()));
    for (int cell = 0; cell < CELLS; cell++) {
      if (cell >= lock.first() - 1 && cell - 1 <= lock.last()) {
        assertThat(cells[cell] == lock.mode())
            .as("%s at %d", lock, cell)
            .isEqualTo(cell >= lock.first() && cell <= lock.last());
      }
    }
  }

  private FileLock.Mode[] cells(Holder holder) {
    return model.computeIfAbsent(
        holder,
        unused -> Collections.nCopies(CELLS, FileLock.Mode.UNLOCKED).toArray(FileLock.Mode[]::new));
  }
}
