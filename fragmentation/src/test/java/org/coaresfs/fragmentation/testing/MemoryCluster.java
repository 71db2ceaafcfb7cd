package org.coaresfs.fragmentation.testing;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.coaresfs.coares.replica.Replica;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.VolumeId;
import org.coaresfs.protocol.time.Scheduler;

/** As many real replicas as a scheme needs, with their stores in memory. */
public final class MemoryCluster {
  private final Scheduler scheduler;
  private final View view;
  private final Map<Member, Replica> replicas = new LinkedHashMap<>();
  private final List<MemoryBlocks> disks = new ArrayList<>();

  public MemoryCluster(Scheduler scheduler, BlockSizes sizes, Scheme scheme) throws IOException {
    this.scheduler = scheduler;
    for (int i = 1; i <= scheme.n(); i++) {
      Member member = new Member(new NodeId(i), new Address("localhost", 7000 + 2 * i));
      MemoryBlocks disk = new MemoryBlocks();
      disks.add(disk);
      replicas.put(member, new Replica(member.id(), new MemoryRegisters(), disk));
    }
    view = View.first(new VolumeId(1), sizes, List.copyOf(replicas.keySet()), scheme);
    replicas.values().forEach(replica -> replica.learn(view).join());
  }

  /** A new client's own connection to the nodes. */
  public Link connect() {
    return new Link(scheduler, replicas, view);
  }

  /** Makes the nodes refuse new blocks, or take them again. */
  public void setDisksFull(boolean full) {
    disks.forEach(disk -> disk.setFull(full));
  }

  /** Forgets a register, as collection does for a reclaimed inode. */
  public void delete(RegisterKey key) throws IOException {
    for (Replica replica : replicas.values()) {
      replica.deleteStrict(key);
    }
  }

  /** Deletes every other block, whether or not somebody holds it. */
  public void retainOnly(Set<BlockId> blocks) {
    disks.forEach(disk -> disk.retain(blocks));
  }
}
