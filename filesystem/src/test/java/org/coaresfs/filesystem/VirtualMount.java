package org.coaresfs.filesystem;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.coaresfs.filesystem.past.Past;
import org.coaresfs.filesystem.past.VolumePast;
import org.coaresfs.filesystem.session.Ancestry;
import org.coaresfs.filesystem.session.Group;
import org.coaresfs.filesystem.session.LockingPrograms;
import org.coaresfs.filesystem.session.Locks;
import org.coaresfs.filesystem.session.SessionKeeper;
import org.coaresfs.fragmentation.content.store.CoaresContentStore;
import org.coaresfs.fragmentation.testing.Link;
import org.coaresfs.fragmentation.testing.MemoryCluster;
import org.coaresfs.fragmentation.testing.VirtualTime;
import org.coaresfs.fragmentation.testing.Volume;
import org.coaresfs.namespace.client.ConsensusClient;
import org.coaresfs.namespace.names.RenameMode;
import org.coaresfs.namespace.past.Settings;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.codec.Bytes;

/** A client with history on, in virtual time, whose calls take paths. */
final class VirtualMount {
  static final Caller ROOT = process(1);
  static final OpenMode EMPTYING = new OpenMode(false, true, false, true);

  private final VirtualTime time;
  final Group.Connection connection;
  final ConsensusClient consensus;
  final FileSystem files;
  final Past past;

  VirtualMount(VirtualTime time, MemoryCluster cluster, Group group, String host)
      throws IOException {
    this.time = time;
    connection = group.connect();
    Link link = cluster.connect();
    KnownView known = link.coares().knownView();
    var contents =
        new CoaresContentStore(link.coares(), time, time, time, time.clock(), Volume.MANUAL);
    consensus = new ConsensusClient(connection, time, known, Duration.ofMinutes(1), time.clock());
    time.await(consensus.policy().raiseLevel(Settings.UNDO, known.get()));
    var keeper = time.await(SessionKeeper.open(consensus.sessions(), link.coares(), time));
    Function<Integer, Ancestry> ancestries = id -> new Ancestry(List.of(id), id);
    var programs = new LockingPrograms(keeper, time, ancestries, id -> Set.of());
    var history = new HistoryLink(consensus, host, ancestries, time, time);
    contents.keepVersionsIn(history);
    time.await(history.refresh());
    var locks = new Locks(keeper, consensus.sessions(), time);
    var client =
        new Client(
            consensus.namespace(), keeper, locks, programs, contents, history, time, time, time);
    files = new VolumeFileSystem(client, new SpaceGauge(link, time, known, consensus.policy()));
    past = new VolumePast(consensus, contents, time);
  }

  long inode(String path) throws IOException {
    long inode = FileSystem.ROOT;
    for (Bytes name : parts(path)) {
      inode = files.lookup(inode, name).inode();
    }
    return inode;
  }

  long parent(String path) throws IOException {
    return inode(path.substring(0, Math.max(0, path.lastIndexOf('/'))));
  }

  FileHandle open(String path, OpenMode mode) throws IOException {
    time.advance(Duration.ofMillis(10));
    return files.open(ROOT, inode(path), mode, FileSystem.Admission.ANY);
  }

  void create(String path, String text) throws IOException {
    try (FileHandle file =
        files.create(ROOT, parent(path), last(path), Stat.REGULAR | 0644, EMPTYING)) {
      file.write(0, text(text));
    }
  }

  void save(String path, String text) throws IOException {
    try (FileHandle file = open(path, EMPTYING)) {
      file.write(0, text(text));
    }
  }

  void mkdir(String path, int mode) throws IOException {
    files.make(ROOT, parent(path), last(path), Stat.DIRECTORY | mode, 0);
  }

  void rename(String from, String to) throws IOException {
    files.rename(
        ROOT,
        new Rename(
            parent(from),
            last(from),
            parent(to),
            last(to),
            RenameMode.REPLACE,
            OptionalLong.empty()));
  }

  void remove(int process, String... paths) throws IOException {
    for (String path : paths) {
      if (files.lookup(parent(path), last(path)).isDirectory()) {
        files.rmdir(process(process), parent(path), last(path));
      } else {
        files.unlink(process(process), parent(path), last(path));
      }
    }
  }

  static List<Bytes> parts(String path) {
    return Stream.of(path.split("/", -1)).filter(part -> !part.isEmpty()).map(Bytes::utf8).toList();
  }

  static Bytes last(String path) {
    return Bytes.utf8(path.substring(path.lastIndexOf('/') + 1));
  }

  static Caller process(int id) {
    return new Caller(0, 0, Integer.MAX_VALUE - id);
  }

  static ByteBuffer text(String text) {
    return Bytes.utf8(text).asBuffer();
  }
}
