package org.coaresfs.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.Coares;
import org.coaresfs.coares.block.BlockHold;
import org.coaresfs.coares.register.StrictRegister;
import org.coaresfs.coares.register.Version;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.index.FileTimes;
import org.coaresfs.fragmentation.index.GenesisBlock;
import org.coaresfs.namespace.client.ConsensusClient;
import org.coaresfs.namespace.names.Access;
import org.coaresfs.namespace.names.FileType;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Namespace;
import org.coaresfs.namespace.names.NewInode;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.netty.NettyTransport;
import org.coaresfs.protocol.netty.Network;
import org.coaresfs.protocol.time.SystemScheduler;
import org.coaresfs.protocol.time.Waiter;
import org.coaresfs.protocol.transport.Discovery;

/** A client that stores and checks files of random blocks. */
final class TestFiles implements AutoCloseable {
  static final int BLOCK_BYTES = 20_000;

  private final Network network = new Network();
  private final NettyTransport transport = new NettyTransport(network);
  private final SystemScheduler scheduler = new SystemScheduler();
  private final Coares coares;
  private final Namespace namespace;
  private final Map<String, Long> inodes = new LinkedHashMap<>();

  TestFiles(Address seed) throws IOException {
    KnownView known = new KnownView(await(Discovery.find(transport, scheduler, List.of(seed))));
    coares = new Coares(transport, scheduler, known, Coares.DEFAULT_PATIENCE);
    namespace =
        new ConsensusClient(transport, scheduler, known, Coares.DEFAULT_PATIENCE, Clock.systemUTC())
            .namespace();
  }

  static Bytes block(String name, int number) {
    byte[] bytes = new byte[BLOCK_BYTES];
    new Random(name.hashCode() * 1000L + number).nextBytes(bytes);
    return Bytes.wrap(bytes);
  }

  void write(String name, int blocks) throws IOException {
    long inode = create(name);
    try (BlockHold hold = coares.blocks().newHold()) {
      List<Entry> extents = new ArrayList<>();
      for (int i = 0; i < blocks; i++) {
        BlockId id = BlockId.of(block(name, i));
        await(hold.put(id, block(name, i)));
        extents.add(Extent.Stored.whole(id, BLOCK_BYTES));
      }
      StrictRegister genesis = coares.strict(RegisterKey.of(inode));
      Bytes value = new GenesisBlock(1, 0, FileTimes.NONE, extents).encode();
      assertThat(
              await(genesis.cvrWrite(genesis.prepare(Version.NONE, value, List.of(hold))))
                  .changed())
          .isTrue();
    }
    inodes.put(name, inode);
  }

  private long create(String name) throws IOException {
    Place place = new Place(InodeId.ROOT, Bytes.utf8(name));
    return await(
            namespace.create(place, NewInode.of(FileType.REGULAR, new Access(0644, 0, 0)), true))
        .subject()
        .id()
        .value();
  }

  void remove(String name) throws IOException {
    await(namespace.unlink(new Place(InodeId.ROOT, Bytes.utf8(name))));
  }

  /** Stores a block that no file names, as an upload that was cut short does. */
  void litter(String name) throws IOException {
    try (BlockHold hold = coares.blocks().newHold()) {
      await(hold.put(BlockId.of(block(name, 0)), block(name, 0)));
    }
  }

  /** Reads back every file that this client wrote. */
  void verify() throws IOException {
    for (String name : inodes.keySet()) {
      verify(name);
    }
  }

  void verify(String name) throws IOException {
    List<Entry> extents =
        GenesisBlock.decode(await(coares.strict(RegisterKey.of(inodes.get(name))).read()).payload())
            .root();
    assertThat(extents).as(name).isNotEmpty();
    for (int i = 0; i < extents.size(); i++) {
      assertThat(await(coares.blocks().get(((Extent.Stored) extents.get(i)).block())))
          .isEqualTo(block(name, i));
    }
  }

  private static <T> T await(CompletableFuture<T> future) throws IOException {
    return Waiter.BLOCKING.await(future);
  }

  @Override
  public void close() {
    transport.close();
    network.close();
    scheduler.close();
  }
}
