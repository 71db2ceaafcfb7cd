package org.coaresfs.filesystem;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.coaresfs.chunker.merge.Division;
import org.coaresfs.filesystem.FileSystem.Admission;
import org.coaresfs.filesystem.saves.MergingFileSystem;
import org.coaresfs.filesystem.session.Ancestry;
import org.coaresfs.filesystem.session.Group;
import org.coaresfs.filesystem.session.LockingPrograms;
import org.coaresfs.filesystem.session.Locks;
import org.coaresfs.filesystem.session.SessionKeeper;
import org.coaresfs.filesystem.update.Updater;
import org.coaresfs.fragmentation.content.store.CoaresContentStore;
import org.coaresfs.fragmentation.testing.Link;
import org.coaresfs.fragmentation.testing.MemoryCluster;
import org.coaresfs.fragmentation.testing.VirtualTime;
import org.coaresfs.fragmentation.testing.Volume;
import org.coaresfs.namespace.client.ConsensusClient;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.sessions.LockOwner;
import org.coaresfs.namespace.sessions.Sessions;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Request;
import org.junit.jupiter.api.Test;

/** A mount stops for longer than its session lasts, at the worst moment, and then goes on. */
class LostSessionTest {
  private static final Caller HOLDER = new Caller(0, 0, Integer.MAX_VALUE);
  private static final Caller BYSTANDER = new Caller(0, 0, Integer.MAX_VALUE - 1);
  private static final LockOwner OWNER = new LockOwner(1, true);
  private static final Bytes LOCK = Bytes.utf8("lock");
  private static final Bytes JOURNAL = Bytes.utf8("journal");

  private interface Steps {
    void run() throws IOException;
  }

  private final class Mount {
    final Link link = cluster.connect();
    final Group.Connection connection = group.connect();
    final CoaresContentStore contents =
        new CoaresContentStore(link.coares(), time, time, time, time.clock(), Volume.MANUAL);
    final FileSystem files;

    Mount() throws IOException {
      KnownView known = link.coares().knownView();
      var consensus =
          new ConsensusClient(connection, time, known, Duration.ofMinutes(1), time.clock());
      var keeper = time.await(SessionKeeper.open(consensus.sessions(), link.coares(), time));
      var locks = new Locks(keeper, consensus.sessions(), time);
      var programs =
          new LockingPrograms(keeper, time, id -> new Ancestry(List.of(id), id), id -> Set.of());
      var history =
          new HistoryLink(consensus, "host", id -> new Ancestry(List.of(id), id), time, time);
      var client =
          new Client(
              consensus.namespace(), keeper, locks, programs, contents, history, time, time, time);
      files = new VolumeFileSystem(client, new SpaceGauge(link, time, known, consensus.policy()));
    }

    FileHandle open(Caller caller, Bytes name) throws IOException {
      long inode = files.lookup(FileSystem.ROOT, name).inode();
      return files.open(caller, inode, OpenMode.READ_WRITE, Admission.ANY);
    }

    FileHandle create(Bytes name) throws IOException {
      return files.create(HOLDER, FileSystem.ROOT, name, Stat.REGULAR | 0644, OpenMode.READ_WRITE);
    }

    FileHandle lock() throws IOException {
      FileHandle file = open(HOLDER, LOCK);
      file.locks().lock(OWNER, new LockRange(true, 0, Long.MAX_VALUE, HOLDER.threadId()), false);
      return file;
    }

    String read(Caller caller, Bytes name) throws IOException {
      try (FileHandle file = open(caller, name)) {
        ByteBuffer all = ByteBuffer.allocate(100);
        return new String(all.array(), 0, file.read(caller, 0, all), UTF_8);
      }
    }

    void sleepThrough(Steps meanwhile) {
      connection.arrives = call -> false;
      try {
        time.advance(Sessions.TERM.multipliedBy(2));
        meanwhile.run();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      connection.arrives = call -> true;
    }

    /** Its next commit passes every check of its own first. */
    void sleepBeforeSendingACommit(Steps meanwhile) {
      AtomicBoolean slept = new AtomicBoolean();
      link.decideBy(
          request -> {
            if (request instanceof Request.PutStrict && !slept.getAndSet(true)) {
              sleepThrough(meanwhile);
            }
            return Link.Fate.SERVED;
          });
    }
  }

  private final VirtualTime time = new VirtualTime(1);
  private final MemoryCluster cluster =
      new MemoryCluster(time, BlockSizes.DEFAULT, Scheme.replica(3));
  private final Group group = new Group(time, cluster.connect().coares().knownView().get());
  private final Mount ann = new Mount();
  private final Mount bob = new Mount();

  LostSessionTest() throws IOException {
    ann.create(LOCK).close();
    try (FileHandle journal = ann.create(JOURNAL)) {
      journal.write(0, text("clean"));
    }
  }

  @Test
  void anUnlinkThatWasAlreadyOnItsWayIsRefused() throws IOException {
    ann.lock();
    ann.connection.arrives =
        call -> {
          ann.sleepThrough(bob::lock);
          return true;
        };

    assertFails(Errno.EIO, () -> ann.files.unlink(HOLDER, FileSystem.ROOT, JOURNAL));

    assertThat(bob.read(HOLDER, JOURNAL)).isEqualTo("clean");
  }

  @Test
  void aCommitOnItsWayMissesAFileThatAnyLaterHolderHasOpened() throws IOException {
    ann.lock();
    FileHandle journal = ann.open(HOLDER, JOURNAL);
    journal.write(0, text("stale"));
    ann.sleepBeforeSendingACommit(
        () -> {
          new Mount().lock().close();
          bob.lock();
          assertThat(bob.read(HOLDER, JOURNAL)).isEqualTo("clean");
        });

    assertThatThrownBy(journal::sync).hasMessageContaining("lost a lock");

    assertThat(bob.read(HOLDER, JOURNAL)).isEqualTo("clean");
  }

  @Test
  void aFenceCostsOnlyHoldersAndOnlyOnceForEachFile() throws IOException {
    ann.lock();
    ann.sleepThrough(bob::lock);
    Bytes own = Bytes.utf8("own");
    try (FileHandle file = bob.create(own)) {
      file.write(0, text("new"));
    }
    bob.link.resetCounts();

    bob.read(BYSTANDER, JOURNAL);
    bob.read(HOLDER, own);
    assertThat(bob.link.count(Request.PutStrict.class)).isZero();

    bob.read(HOLDER, JOURNAL);
    bob.read(HOLDER, JOURNAL);
    assertThat(bob.link.count(Request.PutStrict.class)).isEqualTo(3);
  }

  @Test
  void aMergedSaveThatLosesItsLockIsNotTriedAgain() throws IOException {
    var updater =
        new Updater(
            ann.files, ann.contents, new Division(16_384, 24_576, 49_152), "ann", time.clock());
    try (var merging = new MergingFileSystem(updater)) {
      ann.lock();
      long inode = merging.lookup(FileSystem.ROOT, JOURNAL).inode();
      merging.open(HOLDER, inode, OpenMode.READ, Admission.ANY).close();
      FileHandle save =
          merging.open(HOLDER, inode, new OpenMode(false, true, false, true), Admission.ANY);
      save.write(0, text("stale"));
      ann.sleepBeforeSendingACommit(
          () -> {
            bob.lock();
            bob.read(HOLDER, JOURNAL);
          });

      assertThatThrownBy(save::sync).hasMessageContaining("lock has ended");
      assertThatThrownBy(save::close).hasMessageContaining("lock has ended");
    }
    assertThat(bob.read(HOLDER, JOURNAL)).isEqualTo("clean");
  }

  @Test
  void aReclaimedFileFailsEveryCallThoughItsBytesAreStillThere() throws IOException {
    FileHandle kept = ann.open(BYSTANDER, LOCK);
    FileHandle gone = ann.open(BYSTANDER, JOURNAL);
    gone.write(0, text("early"));
    ann.sleepThrough(
        () -> {
          bob.files.unlink(BYSTANDER, FileSystem.ROOT, JOURNAL);
          time.advance(Sessions.TERM);
        });

    assertFails(Errno.ESTALE, gone::sync);
    assertFails(Errno.ESTALE, () -> gone.write(0, text("later")));
    assertFails(Errno.ESTALE, () -> gone.read(BYSTANDER, 0, ByteBuffer.allocate(5)));
    assertFails(Errno.ESTALE, () -> gone.seekData(0));
    assertFails(Errno.ESTALE, () -> kept.copyFrom(gone, 0, 0, 5));
    assertFails(Errno.ESTALE, gone::stat);
    assertFails(Errno.ESTALE, () -> gone.flush(0));
    kept.write(0, text("fine"));
    kept.sync();
    assertThat(bob.read(BYSTANDER, LOCK)).isEqualTo("fine");
  }

  @Test
  void anOpenFileGoesOnWorkingWithNoLeader() throws IOException {
    FileHandle journal = ann.open(BYSTANDER, JOURNAL);

    ann.sleepThrough(
        () -> {
          journal.write(0, text("still"));
          journal.sync();
        });

    assertThat(bob.read(BYSTANDER, JOURNAL)).isEqualTo("still");
  }

  private static void assertFails(Errno errno, ThrowingCallable call) {
    assertThatThrownBy(call)
        .isInstanceOfSatisfying(ErrnoException.class, e -> assertThat(e.errno()).isEqualTo(errno));
  }

  private static ByteBuffer text(String text) {
    return Bytes.utf8(text).asBuffer();
  }
}
