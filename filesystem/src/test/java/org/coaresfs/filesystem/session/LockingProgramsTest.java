package org.coaresfs.filesystem.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.coaresfs.fragmentation.content.LockHolder;
import org.coaresfs.fragmentation.testing.Link;
import org.coaresfs.fragmentation.testing.MemoryCluster;
import org.coaresfs.fragmentation.testing.VirtualTime;
import org.coaresfs.namespace.client.ConsensusClient;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.sessions.LockOwner;
import org.coaresfs.namespace.sessions.Sessions;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.Scheme;
import org.junit.jupiter.api.Test;

class LockingProgramsTest {
  private static final InodeId FILE = new InodeId(7);
  private static final LockOwner OWNER = new LockOwner(1, true);
  private static final String DESCRIPTOR = "descriptor";
  private static final int SHELL = 10;
  private static final int LOCKER = 11;
  private static final int CHILD = 12;
  private static final int SIBLING = 13;
  private static final int GROUP = 5;

  private final VirtualTime time = new VirtualTime(1);
  private final Map<Integer, Ancestry> threads =
      new HashMap<>(
          Map.of(
              SHELL, new Ancestry(List.of(SHELL), GROUP),
              LOCKER, new Ancestry(List.of(LOCKER, SHELL), GROUP),
              CHILD, new Ancestry(List.of(CHILD, LOCKER, SHELL), GROUP),
              SIBLING, new Ancestry(List.of(SIBLING, SHELL), GROUP)));
  private final Group.Connection connection;
  private final SessionKeeper keeper;
  private final LockingPrograms programs;

  LockingProgramsTest() throws IOException {
    Link link = new MemoryCluster(time, BlockSizes.DEFAULT, Scheme.replica(3)).connect();
    connection = new Group(time, link.coares().knownView().get()).connect();
    var client =
        new ConsensusClient(
            connection, time, link.coares().knownView(), Duration.ofSeconds(3), time.clock());
    keeper = time.await(SessionKeeper.open(client.sessions(), link.coares(), time, time.clock()));
    programs =
        new LockingPrograms(
            keeper, time, id -> threads.getOrDefault(id, new Ancestry(List.of(), 0)));
  }

  @Test
  void aHolderAndItsChildrenAreRefusedBeforeTheNextRenewalAndUntilTheyLetGo() throws IOException {
    lockThroughDescriptorOf(LOCKER);
    LockHolder holder = programs.admit(CHILD).get(0);
    loseSession();
    assertRefused(CHILD);
    assertRefused(LOCKER);
    assertThat(programs.admit(SHELL)).isEmpty();
    assertThat(programs.admit(SIBLING)).isEmpty();

    programs.unlocked(FILE, OWNER);
    assertRefused(CHILD);
    programs.closed(FILE, DESCRIPTOR);
    assertThat(programs.admit(CHILD)).isEmpty();
    assertThat(holder.hasLost()).isTrue();
  }

  @Test
  void theShellThatOpenedTheDescriptorHoldsTheLockToo() {
    lockThroughDescriptorOf(SHELL);
    threads.remove(LOCKER);
    loseSession();
    assertRefused(SIBLING);
  }

  @Test
  void anOrphanIsKnownByItsProcessGroup() {
    lockThroughDescriptorOf(LOCKER);
    threads.remove(LOCKER);
    threads.put(CHILD, new Ancestry(List.of(CHILD), GROUP));
    loseSession();
    assertRefused(CHILD);
  }

  @Test
  void aLockThatWasGivenUpInTimeIsNotLostLater() throws IOException {
    lockThroughDescriptorOf(LOCKER);
    connection.arrives = call -> false;
    LockHolder holder = programs.admit(LOCKER).get(0);
    programs.unlocked(FILE, OWNER);
    loseSession();
    assertThat(holder.hasLost()).isFalse();
    assertThat(programs.admit(LOCKER)).isEmpty();
  }

  @Test
  void theKernelTellsAProcessAndItsParent() {
    ProcessHandle self = ProcessHandle.current();
    assertThat(Ancestry.fromProc().apply((int) self.pid()).processes())
        .startsWith((int) self.pid(), (int) self.parent().orElseThrow().pid());
  }

  private void lockThroughDescriptorOf(int opener) {
    programs.granted(
        FILE, OWNER, new LockingPrograms.Taker(LOCKER, DESCRIPTOR, opener), keeper.session());
  }

  private void loseSession() {
    Session held = keeper.session();
    connection.arrives = call -> false;
    time.advance(Sessions.TERM.multipliedBy(3));
    connection.arrives = call -> true;
    assertThat(held.isLost()).isFalse();
  }

  private void assertRefused(int thread) {
    assertThatThrownBy(() -> programs.admit(thread)).hasMessageContaining("ended with the session");
  }
}
