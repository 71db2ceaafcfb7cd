package org.coaresfs.node.reconfig;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.coaresfs.coares.replica.BlockStore;
import org.coaresfs.coares.replica.Replica;
import org.coaresfs.node.store.DataDirectory;
import org.coaresfs.node.store.Stores;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.Fragment;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.VolumeId;
import org.coaresfs.protocol.codec.Bytes;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RetirementTest {
  @TempDir Path root;
  private @Nullable Replica replica;

  /** A schedule of snapshots makes views faster than a large node can list its blocks. */
  @Test
  void onePassIsEnoughThoughSnapshotsAreCutDuringIt() throws IOException {
    List<IOException> failures = new ArrayList<>();
    try (DataDirectory directory = DataDirectory.open(root);
        Stores stores = Stores.open(directory, failures::add);
        Replica node = new Replica(new NodeId(1), stores.registers(), cutting(stores.blocks()))) {
      replica = node;
      Scheme alone = Scheme.parse("replica:1");
      View first = View.first(new VolumeId(1), BlockSizes.DEFAULT, List.of(member(1)), alone);
      node.learn(first).join();
      Bytes value = Bytes.utf8("moved");
      FragmentId id = new FragmentId(BlockId.of(value), 1, 0);
      stores.blocks().put(id, new Fragment(value.length(), value), 0);
      stores.blocks().sync().join();
      node.learn(first.propose(List.of(member(2)), alone).finalized()).join();
      Retirement retirement = new Retirement(node, stores);

      retirement.takeTurn();

      assertThat(stores.blocks().list(Optional.empty(), 1)).isEmpty();
      assertThat(retirement.takeTurn()).as("its rest").isPositive();
      assertThat(failures).isEmpty();
    }
  }

  private BlockStore cutting(BlockStore blocks) {
    InvocationHandler handler =
        (proxy, method, arguments) -> {
          if (replica != null && method.getName().equals("list")) {
            replica.learn(replica.view().orElseThrow().nextRevision());
          }
          return method.invoke(blocks, arguments);
        };
    return (BlockStore)
        Proxy.newProxyInstance(
            BlockStore.class.getClassLoader(), new Class<?>[] {BlockStore.class}, handler);
  }

  private static Member member(int number) {
    return new Member(new NodeId(number), new Address("localhost", 7000 + 2 * number));
  }
}
