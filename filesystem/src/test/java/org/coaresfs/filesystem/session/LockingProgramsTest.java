package org.coaresfs.filesystem.session;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.coaresfs.fragmentation.content.LockHolder;
import org.coaresfs.fragmentation.testing.Link;
import org.coaresfs.fragmentation.testing.MemoryCluster;
import org.coaresfs.fragmentation.testing.VirtualTime;
import org.coaresfs.namespace.client.ConsensusClient;
import org.coaresfs.namespace.names.Access;
import org.coaresfs.namespace.names.FileType;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Namespace;
import org.coaresfs.namespace.names.NewInode;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.namespace.sessions.LockOwner;
import org.coaresfs.namespace.sessions.Sessions;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.codec.Bytes;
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
  private final Namespace names;
  private final SessionKeeper keeper;
  private final LockingPrograms programs;

  LockingProgramsTest() throws IOException {
    Link link = new MemoryCluster(time, BlockSizes.DEFAULT, Scheme.replica(3)).connect();
    connection = new Group(time, link.coares().knownView().get()).connect();
    var client =
        new ConsensusClient(
            connection, time, link.coares().knownView(), Duration.ofMinutes(1), time.clock());
    names = client.namespace();
    keeper = time.await(SessionKeeper.open(client.sessions(), link.coares(), time, time.clock()));
    programs =
        new LockingPrograms(
            keeper,
            time,
            id -> threads.getOrDefault(id, new Ancestry(List.of(), 0)),
            id -> id == SHELL ? Set.of() : Set.of(FILE));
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
  void aDaemonIsKnownByTheFileThatItHasOpenUnlessItLockedThatItself() throws IOException {
    lockThroughDescriptorOf(LOCKER);
    threads.remove(LOCKER);
    threads.put(CHILD, new Ancestry(List.of(CHILD), CHILD));
    threads.put(SHELL, new Ancestry(List.of(SHELL), SHELL));
    threads.put(SIBLING, new Ancestry(List.of(SIBLING), SIBLING));
    loseSession();
    assertRefused(CHILD);

    var successor = new LockingPrograms.Taker(SIBLING, "another", SIBLING);
    programs.granted(FILE, new LockOwner(2, true), successor, keeper.session(), 0);

    assertRefused(CHILD);
    assertThat(programs.admit(SHELL)).isEmpty();
    assertThat(programs.admit(SIBLING)).hasSize(1);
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
  void aChangeOfANameThatACutHeldBackEndsWithTheLock() throws IOException {
    Place journal = new Place(InodeId.ROOT, Bytes.utf8("journal"));
    time.await(names.create(journal, NewInode.of(FileType.REGULAR, new Access(0644, 0, 0)), true));
    lockThroughDescriptorOf(LOCKER);
    connection.arrives = call -> false;
    var late = names.under(programs.permit(CHILD)).unlink(journal);
    loseSession();

    assertThatThrownBy(() -> time.await(late)).hasMessageContaining("ended with the session");
    connection.arrives = call -> false;
    var innocent = names.under(programs.permit(SIBLING)).unlink(journal);
    loseSession();
    assertThat(time.await(innocent).subject().links()).isZero();
  }

  @Test
  void aLockTakenByAThreadThatHasEndedIsItsProcesses() {
    int thread = 99;
    threads.put(thread, new Ancestry(List.of(LOCKER, SHELL), 0));
    programs.granted(
        FILE, OWNER, new LockingPrograms.Taker(thread, DESCRIPTOR, 98), keeper.session(), 0);
    threads.remove(thread);
    loseSession();

    assertRefused(CHILD);
  }

  @Test
  void theKernelTellsAProcessAndItsParent() {
    ProcessHandle self = ProcessHandle.current();
    assertThat(Ancestry.fromProc().apply((int) self.pid()).processes())
        .startsWith((int) self.pid(), (int) self.parent().orElseThrow().pid());
  }

  @Test
  void aProcessThatNobodyHasReapedHasEnded() throws IOException {
    Process parent = new ProcessBuilder("sh", "-c", "sleep 1 & echo $!; exec cat").start();
    try (BufferedReader output = parent.inputReader(US_ASCII)) {
      int child = Integer.parseInt(output.readLine());
      await()
          .atMost(Duration.ofMinutes(1))
          .until(() -> Ancestry.fromProc().apply(child).hasEnded());
      assertThat(Path.of("/proc/" + child)).exists();
    } finally {
      parent.destroy();
    }
  }

  private void lockThroughDescriptorOf(int opener) {
    programs.granted(
        FILE, OWNER, new LockingPrograms.Taker(LOCKER, DESCRIPTOR, opener), keeper.session(), 0);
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
