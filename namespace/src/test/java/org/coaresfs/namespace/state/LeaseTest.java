package org.coaresfs.namespace.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coaresfs.namespace.testing.Calls.FILE;
import static org.coaresfs.namespace.testing.Calls.at;
import static org.coaresfs.namespace.testing.Calls.refusal;

import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.coaresfs.namespace.leases.FileLock;
import org.coaresfs.namespace.leases.LeaseId;
import org.coaresfs.namespace.leases.Leases;
import org.coaresfs.namespace.leases.LockOutcome;
import org.coaresfs.namespace.leases.LockOwner;
import org.coaresfs.namespace.leases.Renewal;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Namespace;
import org.coaresfs.namespace.testing.LocalGroup;
import org.coaresfs.namespace.testing.MemoryStore;
import org.junit.jupiter.api.Test;

class LeaseTest {
  private static final LeaseId ANN = new LeaseId(-1);
  private static final LeaseId BOB = new LeaseId(2);
  private static final Duration SECOND = Duration.ofSeconds(1);
  private static final FileLock WHOLE =
      FileLock.wholeFile(new LockOwner(1, false), FileLock.Mode.EXCLUSIVE, 1);

  private final Map<LeaseId, Long> seen = new HashMap<>();
  private final LocalGroup group;
  private final Namespace names;
  private final Leases leases;
  private final InodeId file;

  LeaseTest() throws IOException {
    group = new LocalGroup(new MemoryStore());
    names = group.client.namespace();
    leases = group.client.leases();
    file = names.create(at("file"), FILE, true).join().subject().id();
    renew(ANN);
    renew(BOB);
  }

  @Test
  void anUnlinkedInodeLivesUntilEveryLeaseHasLeftItOut() throws IOException {
    names.unlink(at("file")).join();
    for (int i = 0; i < 5; i++) {
      renew(ANN, file);
      renew(BOB);
      group.pass(SECOND);
    }
    assertThat(reclaimed()).isEmpty();

    for (int i = 0; i < 2; i++) {
      renew(ANN);
      renew(BOB);
    }
    assertThat(reclaimed()).containsExactly(file);
  }

  @Test
  void aRenewalDrawnUpBeforeTheUnlinkDoesNotCount() throws IOException {
    leases.end(BOB).join();
    names.unlink(at("file")).join();

    renew(ANN);
    group.pass(SECOND);
    assertThat(reclaimed()).isEmpty();

    renew(ANN);
    assertThat(reclaimed()).containsExactly(file);
  }

  @Test
  void whatADeadClientHadOpenIsReclaimedInSteps() throws IOException {
    renew(ANN, file);
    names.unlink(at("file")).join();
    for (int i = 0; i < 2500; i++) {
      names.create(at("more"), FILE, true).join();
      names.unlink(at("more")).join();
    }

    group.pass(Leases.TERM.plus(SECOND));

    assertThat(names.inodeCount().join()).isEqualTo(1);
    assertThat(group.state.need()).isEqualTo(NamespaceState.Need.NONE);
  }

  @Test
  void inodesThatAreYetToBeMadeDoNotCountAsReclaimed() {
    assertThat(group.client.reclaimedAmong(List.of(InodeId.NONE, new InodeId(3))).join()).isEmpty();
  }

  @Test
  void theAcknowledgedEpochIsTheLowestOfTheLiveLeases() {
    leases.renew(new Renewal(ANN, false, 0, 7, List.of())).join();
    assertThat(group.client.summary().join().acknowledgedEpoch()).isZero();

    leases.end(BOB).join();
    assertThat(group.client.summary().join().acknowledgedEpoch()).isEqualTo(7);
  }

  @Test
  void theLockOfALeaseThatRanOutMustBeFencedByALaterHolder() throws IOException {
    LockOutcome first = leases.setLock(ANN, file, WHOLE).join();
    assertThat(first.mustFence()).isFalse();
    group.pass(Leases.TERM);
    renew(BOB);
    assertThat(leases.setLock(BOB, file, WHOLE).join().granted()).isFalse();

    group.pass(SECOND);
    assertThat(refusal(leases.renew(new Renewal(ANN, false, 0, 0, List.of()))))
        .contains(Errno.ESTALE);
    assertThat(refusal(leases.setLock(ANN, file, WHOLE))).contains(Errno.ESTALE);

    leases.fenced(file, first.index()).join();
    LockOutcome second = leases.setLock(BOB, file, WHOLE).join();
    assertThat(second.granted()).isTrue();
    assertThat(second.mustFence()).isTrue();
    assertThat(second.index()).isGreaterThan(first.index());

    leases.fenced(file, second.index()).join();
    assertThat(leases.setLock(BOB, file, WHOLE).join().mustFence()).isFalse();
  }

  private void renew(LeaseId lease, InodeId... open) {
    Renewal renewal =
        new Renewal(
            lease, !seen.containsKey(lease), seen.getOrDefault(lease, 0L), 0, List.of(open));
    seen.put(lease, leases.renew(renewal).join());
  }

  private List<InodeId> reclaimed() {
    return group.client.reclaimedAmong(List.of(InodeId.ROOT, file)).join();
  }
}
