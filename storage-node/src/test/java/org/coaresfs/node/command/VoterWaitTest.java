package org.coaresfs.node.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.LongFunction;
import java.util.function.LongUnaryOperator;
import org.coaresfs.node.admin.AdminException;
import org.coaresfs.node.admin.AdminListener;
import org.coaresfs.protocol.Member;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VoterWaitTest {
  private static final long STALL = VoterWait.STALL.toSeconds();

  private long second;

  private static Assessment three(String states) {
    return Answers.assess("replica:3", states);
  }

  /** Waits in a volume whose answers, and the sizes of whose Raft files, depend on the second. */
  private void await(LongFunction<Assessment> volume, LongUnaryOperator bytes, Member... seen)
      throws IOException {
    new VoterWait(
            new VoterWait.Lookout() {
              @Override
              public Assessment assess() {
                assertThat(second).as("the wait ends").isLessThan(100 * STALL);
                return volume.apply(second);
              }

              @Override
              public long raftBytes(Member node) {
                return bytes.applyAsLong(second);
              }

              @Override
              public long nanoTime() {
                return TimeUnit.SECONDS.toNanos(second);
              }

              @Override
              public void pause() {
                second++;
              }
            },
            List.of(seen))
        .run(AdminListener.SILENT, "do not stop");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UUB", "UUN", "UUR", "UUX", "UUH", "UUA", "UUW", "UUb", "NNN"})
  void waitsForAVoterThatIsUpAndFailsIfItNeverComes(String states) throws IOException {
    await(now -> three(now < 10 ? states : "UUU"), now -> 0);
    assertThat(second).isEqualTo(10);
    assertThatThrownBy(() -> await(now -> three(states), now -> 0))
        .isInstanceOf(AdminException.class)
        .hasMessageContainingAll("no progress", "host:30", "do not stop");
  }

  @Test
  void aVoterThatIsDownIsAwaitedOnlyIfItWasJustSeen() throws IOException {
    await(now -> three("UUD"), now -> 0);
    assertThat(second).isZero();
    await(now -> three(now < 10 ? "UUD" : "UUU"), now -> 0, Answers.member(2));
    assertThat(second).isEqualTo(10);
  }

  @Test
  void waitsAsLongAsASnapshotGrows() throws IOException {
    await(now -> three(now < 5 * STALL ? "UUR" : "UUU"), now -> now);
    assertThat(second).isEqualTo(5 * STALL);
  }

  @Test
  void waitsAsLongAsChangesAreApplied() throws IOException {
    await(now -> Answers.assess("replica:3", "UUB", now / 10), now -> 0);
    assertThat(second).isEqualTo(10 * Answers.CHANGE);
  }

  @Test
  void aTransferThatKeepsStartingOverIsNoProgress() {
    assertThatThrownBy(() -> await(now -> three("UUR"), now -> now % 30))
        .hasMessageContaining("host:30 is rebuilding");
  }

  @Test
  void aGrowingLogIsNoProgressForAVoterThatStaysDamaged() {
    assertThatThrownBy(() -> await(now -> three("UUX"), now -> now))
        .hasMessageContaining("host:30 has damaged Raft files");
  }
}
