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
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Namespace;
import org.coaresfs.namespace.sessions.FileLock;
import org.coaresfs.namespace.sessions.LockOutcome;
import org.coaresfs.namespace.sessions.LockOwner;
import org.coaresfs.namespace.sessions.Orphan;
import org.coaresfs.namespace.sessions.Renewal;
import org.coaresfs.namespace.sessions.SessionId;
import org.coaresfs.namespace.sessions.Sessions;
import org.coaresfs.namespace.testing.LocalGroup;
import org.coaresfs.namespace.testing.MemoryStore;
import org.junit.jupiter.api.Test;

class SessionTest {
  private static final SessionId ANN = new SessionId(-1);
  private static final SessionId BOB = new SessionId(2);
  private static final Duration SECOND = Duration.ofSeconds(1);
  private static final FileLock WHOLE =
      FileLock.wholeFile(new LockOwner(1, false), FileLock.Mode.EXCLUSIVE, 1);

  private final Map<SessionId, Long> seen = new HashMap<>();
  private final LocalGroup group;
  private final Namespace names;
  private final Sessions sessions;
  private final InodeId file;

  SessionTest() throws IOException {
    group = new LocalGroup(new MemoryStore());
    names = group.client.namespace();
    sessions = group.client.sessions();
    file = names.create(at("file"), FILE, true).join().subject().id();
    renew(ANN);
    renew(BOB);
  }

  @Test
  void anUnlinkedInodeLivesUntilEverySessionHasLeftItOut() throws IOException {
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
  void orphansAreListedInTheOrderOfTheirRemoval() {
    InodeId other = names.create(at("other"), FILE, true).join().subject().id();
    names.unlink(at("other")).join();
    names.unlink(at("file")).join();

    List<Orphan> all = sessions.orphansAfter(new Orphan(0, InodeId.NONE)).join();

    assertThat(all).extracting(Orphan::inode).containsExactly(other, file);
    assertThat(sessions.orphansAfter(all.get(0)).join()).containsExactly(all.get(1));
    assertThat(sessions.orphansAfter(all.get(1)).join()).isEmpty();
  }

  @Test
  void aRenewalDrawnUpBeforeTheUnlinkDoesNotCount() throws IOException {
    sessions.end(BOB).join();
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

    group.pass(Sessions.TERM.plus(SECOND));

    assertThat(names.inodeCount().join()).isEqualTo(1);
    assertThat(group.state.need()).isEqualTo(NamespaceState.Need.NONE);
  }

  @Test
  void inodesThatAreYetToBeMadeDoNotCountAsReclaimed() {
    assertThat(group.client.reclaimedAmong(List.of(InodeId.NONE, new InodeId(3))).join()).isEmpty();
  }

  @Test
  void theAcknowledgedEpochIsTheLowestOfTheLiveSessions() {
    sessions.renew(new Renewal(ANN, false, 0, 7, List.of())).join();
    assertThat(group.client.summary().join().acknowledgedEpoch()).isZero();

    sessions.end(BOB).join();
    assertThat(group.client.summary().join().acknowledgedEpoch()).isEqualTo(7);
  }

  @Test
  void theLockOfASessionThatRanOutMustBeFencedByALaterHolder() throws IOException {
    LockOutcome first = sessions.setLock(ANN, file, WHOLE).join();
    assertThat(first.mustFence()).isFalse();
    group.pass(Sessions.TERM);
    renew(BOB);
    assertThat(sessions.setLock(BOB, file, WHOLE).join().granted()).isFalse();

    group.pass(SECOND);
    assertThat(refusal(sessions.renew(new Renewal(ANN, false, 0, 0, List.of()))))
        .contains(Errno.ESTALE);
    assertThat(refusal(sessions.setLock(ANN, file, WHOLE))).contains(Errno.ESTALE);

    sessions.fenced(file, first.index()).join();
    LockOutcome second = sessions.setLock(BOB, file, WHOLE).join();
    assertThat(second.granted()).isTrue();
    assertThat(second.mustFence()).isTrue();
    assertThat(second.index()).isGreaterThan(first.index());

    sessions.fenced(file, second.index()).join();
    assertThat(sessions.setLock(BOB, file, WHOLE).join().mustFence()).isFalse();
  }

  private void renew(SessionId session, InodeId... open) {
    Renewal renewal =
        new Renewal(
            session, !seen.containsKey(session), seen.getOrDefault(session, 0L), 0, List.of(open));
    seen.put(session, sessions.renew(renewal).join());
  }

  private List<InodeId> reclaimed() {
    return group.client.reclaimedAmong(List.of(InodeId.ROOT, file)).join();
  }
}
