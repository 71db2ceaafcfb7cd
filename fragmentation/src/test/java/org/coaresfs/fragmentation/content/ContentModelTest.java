package org.coaresfs.fragmentation.content;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.coaresfs.coares.quorum.UnavailableException;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.testing.Link;
import org.coaresfs.fragmentation.testing.Volume;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.Scheme;

/** Several clients edit one file through failures, and must match a plain array at every step. */
class ContentModelTest {
  @Property(tries = 80)
  void clientsMatchTheModel(@ForAll long seed) throws IOException {
    new Story(seed).run(250);
  }

  /** A client, and its uncommitted edits as the model sees them. */
  private static final class Writer {
    private final Volume.Host host;
    private final List<UnaryOperator<byte[]>> edits = new ArrayList<>();

    /** A commit of its failed, and it may not know yet what the model does. */
    private boolean unsure;

    Writer(Volume.Host host) {
      this.host = host;
    }

    byte[] replayOn(byte[] base) {
      byte[] result = base;
      for (UnaryOperator<byte[]> edit : edits) {
        result = edit.apply(result);
      }
      return result;
    }
  }

  private static final class Story {
    private final Random random;
    private final Volume volume;
    private final List<Writer> writers = new ArrayList<>();
    private byte[] committed = new byte[0];
    private long lastEnd;

    Story(long seed) throws IOException {
      random = new Random(seed);
      Duration never = Volume.NEVER;
      ContentSettings tiny =
          new ContentSettings(
              random.nextInt(8000),
              48 << 20,
              random.nextInt(200),
              4 + random.nextInt(9),
              never,
              never,
              never);
      Scheme scheme = random.nextInt(4) == 0 ? Scheme.erasureCoded(3, 2) : Scheme.replica(3);
      volume = new Volume(seed, new BlockSizes(32, 96, 256), scheme, tiny);
      for (int i = random.nextInt(3); i >= 0; i--) {
        writers.add(new Writer(volume.host()));
      }
    }

    void run(int steps) throws IOException {
      Writer writer = writers.get(0);
      for (int step = 0; step < steps; step++) {
        int index =
            random.nextInt(4) == 0 ? random.nextInt(writers.size()) : writers.indexOf(writer);
        writer = writers.get(index);
        int choice = random.nextInt(100);
        if (choice < 55 && writer.unsure) {
          editAfterFailure(writer);
        } else if (choice < 55) {
          edit(writer);
        } else if (choice < 72) {
          commit(writer);
        } else if (choice < 78) {
          commitThroughFailure(writer);
        } else if (choice < 80) {
          writer = new Writer(volume.host());
          writers.set(index, writer);
        } else if (choice < 82) {
          commitAllAndCollect();
        } else {
          checkView(writer);
        }
      }
      commitAllAndCollect();
      checkCommitted(volume.host());
    }

    private void edit(Writer writer) throws IOException {
      FileContent file = writer.host.file();
      int size = (int) writer.host.stat().size();
      int offset = random.nextBoolean() ? (int) lastEnd : random.nextInt(size + 300);
      byte[] data = volume.noise(1 + random.nextInt(random.nextInt(4) == 0 ? 1500 : 60));
      int choice = random.nextInt(20);
      if (choice < 11) {
        writer.host.write(offset, data);
        writer.edits.add(old -> written(old, offset, data));
        lastEnd = offset + data.length;
      } else if (choice < 15) {
        file.append(ByteBuffer.wrap(data));
        writer.edits.add(old -> written(old, old.length, data));
      } else if (choice < 16) {
        file.truncate(offset);
        writer.edits.add(old -> Arrays.copyOf(old, offset));
      } else if (choice < 17) {
        file.extend(offset);
        writer.edits.add(old -> Arrays.copyOf(old, Math.max(offset, old.length)));
      } else if (choice < 19) {
        file.punch(offset, data.length);
        writer.edits.add(
            old -> Arrays.copyOf(written(old, offset, new byte[data.length]), old.length));
      } else {
        file.refresh();
        int from = random.nextInt(size + 1);
        byte[] copied = writer.host.read(from, data.length);
        assertThat(file.copyFrom(file, from, offset, data.length)).isEqualTo(copied.length);
        writer.edits.add(old -> copied.length == 0 ? old : written(old, offset, copied));
      }
    }

    /** An edit that finds failed uploads commits the edits before it. */
    private void editAfterFailure(Writer writer) throws IOException {
      long before = volume.settle().version().number();
      edit(writer);
      if (volume.settle().version().number() > before) {
        UnaryOperator<byte[]> last = writer.edits.remove(writer.edits.size() - 1);
        committed = writer.replayOn(committed);
        writer.edits.clear();
        writer.edits.add(last);
      }
    }

    private void commit(Writer writer) throws IOException {
      writer.host.file().commit();
      committed = writer.replayOn(committed);
      writer.edits.clear();
      writer.unsure = false;
    }

    /** The commit is interrupted, or cut off from the nodes, at a random point. */
    private void commitThroughFailure(Writer writer) throws IOException {
      if (writer.unsure) {
        commit(writer);
        return;
      }
      long before = volume.settle().version().number();
      AtomicInteger served = new AtomicInteger(random.nextInt(14));
      Link.Fate then = random.nextBoolean() ? Link.Fate.LOST : Link.Fate.REPLY_LOST;
      if (random.nextBoolean()) {
        volume.time.interruptAfter(random.nextInt(3));
      } else {
        writer
            .host
            .link()
            .decideBy(request -> served.getAndDecrement() > 0 ? Link.Fate.SERVED : then);
      }
      try {
        commit(writer);
      } catch (UnavailableException | InterruptedIOException e) {
        writer.unsure = true;
      }
      volume.time.interruptAfter(-1);
      volume.time.advance(Duration.ofSeconds(70));
      writer.host.link().heal();
      if (writer.unsure && volume.settle().version().number() > before) {
        committed = writer.replayOn(committed);
        writer.edits.clear();
      }
    }

    private void checkView(Writer writer) throws IOException {
      assertThat(writer.host.reopen()).isEqualTo(writer.replayOn(committed));
      assertThat(writer.host.stat().size()).isEqualTo(writer.replayOn(committed).length);
    }

    private void commitAllAndCollect() throws IOException {
      for (Writer writer : writers) {
        commit(writer);
      }
      volume.collect();
      checkCommitted(volume.host());
    }

    /** The size, the allocated size and the seeks must all agree with the extents. */
    private void checkCommitted(Volume.Host host) throws IOException {
      assertThat(host.reopen()).isEqualTo(committed);
      BitSet data = new BitSet();
      int at = 0;
      for (Extent extent : host.file().committed().extents()) {
        data.set(at, at + (int) extent.allocated());
        at += (int) extent.length();
      }
      assertThat(host.stat().allocatedBytes()).isEqualTo(data.cardinality());
      int from = random.nextInt(at + 1);
      assertThat(host.file().seekData(from).orElse(-1)).isEqualTo(data.nextSetBit(from));
      assertThat(host.file().seekHole(from).orElse(-1))
          .isEqualTo(from == at ? -1 : data.nextClearBit(from));
    }

    private static byte[] written(byte[] old, int offset, byte[] data) {
      byte[] result = Arrays.copyOf(old, Math.max(old.length, offset + data.length));
      System.arraycopy(data, 0, result, offset, data.length);
      return result;
    }
  }
}
