package org.coaresfs.simulator.scenario;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.coaresfs.coares.block.BlockMissingException;
import org.coaresfs.coares.quorum.NoSpaceException;
import org.coaresfs.coares.quorum.UnavailableException;
import org.coaresfs.fragmentation.content.ContentException;
import org.coaresfs.fragmentation.content.FileContent;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.namespace.client.NoLeaderException;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.simulator.cluster.Mount;
import org.coaresfs.simulator.history.Edit;
import org.coaresfs.simulator.history.FileHistory;
import org.coaresfs.simulator.history.Violation;
import org.coaresfs.simulator.time.Chance;
import org.coaresfs.simulator.time.SimulatedProcess;
import org.jspecify.annotations.Nullable;

/** A thread on a mount that makes random calls on files, and tells their histories. */
final class Program {
  private static final int READ_BYTES = 4096;
  private static final int MAX_OFFSET = 1200;
  private static final int MAX_FILES = 3;

  /** What the programs of one run share. */
  record World(
      Chance chance,
      NameLedger names,
      SessionLedger sessions,
      Witness witness,
      HistoryLedger history,
      Tally tally,
      List<String> phrases) {}

  private interface Use {
    void on(FileContent file) throws IOException;
  }

  private final World world;
  private final Chance chance;
  private final Mount mount;
  private final SimulatedProcess process;

  Program(World world, Mount mount) {
    this.world = world;
    this.chance = world.chance();
    this.mount = mount;
    this.process = mount.client().process();
  }

  void step() throws IOException {
    List<Long> files = world.names().linked();
    if (files.isEmpty() || (files.size() < MAX_FILES && chance.percent(10))) {
      create();
      return;
    }
    long inode = chance.percent(50) ? files.get(0) : chance.oneOf(files);
    if (chance.percent(4)) {
      unlink(inode);
    } else if (chance.percent(10)) {
      use(inode, mount.contents().open(inode), file -> replace(inode, file, chance.oneOf(files)));
    } else {
      boolean reads = chance.percent(25);
      use(
          inode,
          mount.contents().open(inode),
          reads ? file -> read(inode, file) : file -> save(inode, file));
    }
  }

  /** Commits what is left, where nothing is broken any more and so nothing may time out. */
  void finish(long inode) throws IOException {
    opened(inode);
    try (FileContent file = mount.contents().open(inode)) {
      try {
        commit(inode, file);
      } catch (ContentException | BlockMissingException e) {
        lost(inode, e);
        commit(inode, file);
      }
      read(inode, file);
    }
  }

  private void create() throws IOException {
    Place place = new Place(InodeId.ROOT, Bytes.utf8(Long.toHexString(chance.anyLong())));
    try {
      long inode = process.await(mount.client().create(place));
      use(inode, mount.contents().create(inode), file -> save(inode, file));
    } catch (NoLeaderException e) {
      world.tally().add("changes of names that ran out of patience");
    }
  }

  private void unlink(long inode) throws IOException {
    try {
      process.await(mount.client().consensus().namespace().unlink(world.names().placeOf(inode)));
      world.tally().add("files deleted");
    } catch (NoLeaderException e) {
      world.tally().add("changes of names that ran out of patience");
    } catch (ErrnoException e) {
      if (e.errno() != Errno.ENOENT) {
        throw e;
      }
    }
  }

  private void use(long inode, FileContent file, Use use) throws ErrnoException {
    opened(inode);
    try (file) {
      use.on(file);
    } catch (UnavailableException | NoSpaceException e) {
      process.trace(() -> "gives up on inode " + inode + ": " + e);
      world
          .tally()
          .add(
              e instanceof NoSpaceException
                  ? "file calls that found no space"
                  : "file calls that ran out of patience");
    } catch (IOException e) {
      lost(inode, e);
    } finally {
      closed(inode);
    }
  }

  /**
   * A loss is owed only to those who keep the file open until they commit, as with a local disk.
   */
  private void opened(long inode) throws ErrnoException {
    if (!world.names().isOpen(process.name(), inode)
        && world.sessions().hasExpired(process.name())) {
      writer(inode).reportedLoss();
    }
    mount.session().join().opened(new InodeId(inode));
    world.names().opened(process.name(), inode);
  }

  private void closed(long inode) {
    mount.session().join().closed(new InodeId(inode));
    world.names().closed(process.name(), inode);
  }

  /** Only a mount whose session has run out may find its blocks gone. */
  private void lost(long inode, IOException failure) {
    process.trace(() -> "fails on inode " + inode + ": " + failure);
    if (world.names().isReclaimed(inode)) {
      return;
    }
    if (!world.sessions().hasExpired(process.name())) {
      Violation violation =
          new Violation(
              "durability",
              process.name() + " failed on inode " + inode + " under a live session: " + failure);
      violation.initCause(failure);
      throw violation;
    }
    world.tally().add("losses reported after a session ran out");
    writer(inode).reportedLoss();
  }

  /** Edits with no wait between them cannot be parted by a commit in the background. */
  private void save(long inode, FileContent file) throws IOException {
    file.beginSave();
    long previousNanos = -1;
    for (int edits = chance.percent(10) ? chance.between(4, 20) : chance.between(1, 3);
        edits > 0;
        edits--) {
      Described made = edit(file, edits > 3);
      if (made != null) {
        process.trace(() -> "edits inode " + inode + ": " + made.text());
        writer(inode).edited(made.text(), made.edit(), previousNanos == process.nanoTime());
        previousNanos = process.nanoTime();
      }
    }
    if (chance.percent(15)) {
      process.await(process.delay(Duration.ofNanos(chance.upTo(Duration.ofMillis(800)))));
    }
    if (chance.percent(75)) {
      commit(inode, file);
    }
  }

  private void replace(long inode, FileContent file, long from) throws IOException {
    try (FileContent source = mount.contents().open(from)) {
      Optional<Bytes> earlier = chance.percent(50) ? world.history().anyKept() : Optional.empty();
      earlier.ifPresent(genesis -> world.tally().add("restores begun"));
      FileVersion template =
          earlier.isPresent() ? mount.contents().version(earlier.get()) : source.committed();
      new Replacer(world, process).replace(inode, file, template);
    } catch (ContentException e) {
      boolean tooLate =
          e.reason() == ContentException.Reason.MISSING_BLOCK || world.names().isReclaimed(from);
      if (!tooLate || world.sessions().hasExpired(process.name())) {
        throw e;
      }
      world.tally().add("replacements that found their blocks collected");
    }
  }

  private record Described(String text, Edit edit) {}

  private @Nullable Described edit(FileContent file, boolean small) throws IOException {
    int offset = chance.percent(25) ? 0 : chance.between(0, small ? MAX_OFFSET / 4 : MAX_OFFSET);
    String data =
        small
            ? phrase(chance.between(1, 12))
            : chance.percent(40) ? chance.oneOf(world.phrases()) : phrase(chance.between(1, 400));
    int kind = chance.between(1, small ? 70 : 100);
    if (kind <= 45) {
      file.write(offset, ByteBuffer.wrap(data.getBytes(ISO_8859_1)));
      return new Described("write " + data.length() + " at " + offset, Edit.write(offset, data));
    } else if (kind <= 70) {
      file.append(ByteBuffer.wrap(data.getBytes(ISO_8859_1)));
      return new Described("append " + data.length(), Edit.append(data));
    } else if (kind <= 83) {
      file.truncate(offset);
      return new Described("truncate to " + offset, Edit.truncate(offset));
    } else if (kind <= 88) {
      file.punch(offset, data.length());
      return new Described(
          "punch " + data.length() + " at " + offset, Edit.punch(offset, data.length()));
    }
    return copy(file, offset);
  }

  private @Nullable Described copy(FileContent target, int offset) throws IOException {
    List<Long> files = world.names().linked();
    if (files.isEmpty()) {
      return null;
    }
    long inode = chance.oneOf(files);
    int from = chance.between(0, MAX_OFFSET / 4);
    Supplier<Set<String>> possible = writer(inode).read();
    opened(inode);
    try (FileContent source = mount.contents().open(inode)) {
      source.refresh();
      int length = (int) target.copyFrom(source, from, offset, chance.between(1, MAX_OFFSET));
      if (length == 0) {
        return null;
      }
      world.tally().add("ranges copied");
      List<String> data =
          possible.get().stream()
              .filter(content -> content.length() >= from + length)
              .map(content -> content.substring(from, from + length))
              .distinct()
              .toList();
      return new Described("copy " + length + " to " + offset, Edit.writeOneOf(offset, data));
    } finally {
      closed(inode);
    }
  }

  private void commit(long inode, FileContent file) throws IOException {
    Runnable acknowledged = writer(inode).commit();
    process.trace(() -> "commits inode " + inode);
    file.commit();
    process.trace(() -> "has committed inode " + inode);
    if (!world.names().isReclaimed(inode)) {
      world.tally().add("file commits acknowledged");
      acknowledged.run();
    }
  }

  private void read(long inode, FileContent file) throws IOException {
    int offset = chance.percent(70) ? 0 : chance.between(0, 2 * MAX_OFFSET);
    Supplier<Set<String>> possible = writer(inode).read();
    ByteBuffer buffer = ByteBuffer.allocate(READ_BYTES);
    file.refresh();
    String read = new String(buffer.array(), 0, file.read(offset, buffer), ISO_8859_1);
    world.tally().add("file reads");
    if (!world.names().isReclaimed(inode)
        && possible.get().stream().noneMatch(content -> range(content, offset).equals(read))) {
      throw new Violation(
          "close-to-open consistency",
          "%s read %d bytes at %d of inode %d that are in no recent version"
              .formatted(process.name(), read.length(), offset, inode));
    }
  }

  private static String range(String content, int offset) {
    return content.substring(
        Math.min(content.length(), offset), Math.min(content.length(), offset + READ_BYTES));
  }

  private FileHistory.Writer writer(long inode) {
    FileHistory.Writer writer = world.witness().history(inode).writer(process.name());
    if (world.sessions().hasExpired(process.name())) {
      writer.sessionExpired();
    }
    return writer;
  }

  private String phrase(int length) {
    return new String(chance.bytes(length), ISO_8859_1);
  }
}
