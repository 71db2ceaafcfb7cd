package org.coaresfs.simulator.schedules;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.block.BlockHold;
import org.coaresfs.coares.register.StrictRegister;
import org.coaresfs.namespace.client.ConsensusClient;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.past.Overview;
import org.coaresfs.namespace.past.Policy;
import org.coaresfs.namespace.past.Settings;
import org.coaresfs.node.history.Forgetting;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.simulator.cluster.Client;

/** A story on a volume that has snapshots and history. */
abstract class KeepingStory extends Story {
  Client admin;

  void volumeWithUndo() {
    if (cluster != null) {
      cluster.close();
    }
    volumeOn("abc", THREE_COPIES);
    admin = cluster.client("admin");
    await(policy().raiseLevel(Settings.UNDO, cluster.consensus().decided()));
  }

  Policy policy() {
    return admin.consensus().policy();
  }

  Overview overview() {
    return await(policy().overview());
  }

  Forgetting forgetting(Client client) {
    ConsensusClient consensus = client.consensus();
    return new Forgetting(
        consensus.policy(), consensus.history(), client.process(), client.process());
  }

  void forgetHistory() {
    long next = overview().next();
    run(
        admin,
        () -> {
          forgetting(admin).below(next, oldest -> {});
          return next;
        });
  }

  /** Makes one block the file's content. */
  void put(long inode, Bytes block) {
    try (BlockHold hold = upload(admin, block)) {
      await(commit(inode, block, hold));
    }
  }

  CompletableFuture<?> commit(long inode, Bytes block, BlockHold hold) {
    StrictRegister register = admin.coares().strict(RegisterKey.of(inode));
    return register
        .read()
        .thenCompose(
            base ->
                register.cvrWrite(register.prepare(base.version(), fileOf(block), List.of(hold))));
  }

  void keepVersion(long inode, Bytes block) {
    await(admin.consensus().history().keep(new InodeId(inode), block.hashCode(), fileOf(block)));
  }

  int copiesOf(Bytes block) {
    return cluster.fragmentsOf(BlockId.of(block));
  }
}
