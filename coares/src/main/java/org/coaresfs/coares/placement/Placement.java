package org.coaresfs.coares.placement;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.View;

/**
 * Rendezvous hashing: each member scores each key, and the best scores hold it. Stored data is
 * found by these scores, so they are part of the format.
 */
public final class Placement {
  private static final long GOLDEN = 0x9E3779B97F4A7C15L;

  private Placement() {}

  /** The n nodes of a register, best first. */
  public static List<Member> group(Configuration configuration, RegisterKey key) {
    long hash = 0;
    for (int i = 0; i < key.bytes().length(); i++) {
      hash = mix(hash + GOLDEN + (key.bytes().get(i) & 0xFF));
    }
    return ranked(configuration, hash);
  }

  /** The n nodes of a block. Under an erasure code, the one at position i holds fragment i. */
  public static List<Member> group(Configuration configuration, BlockId block) {
    return configuration.scheme().isReplicated()
        ? ranked(configuration, block.word0())
        : bySlot(configuration, block.word0());
  }

  /** The fragment of the block that the node should hold, if any. */
  public static Optional<FragmentId> fragmentOn(
      Configuration configuration, BlockId block, NodeId node) {
    int position = positionOf(node, group(configuration, block));
    return position < 0
        ? Optional.empty()
        : Optional.of(FragmentId.of(block, configuration.scheme(), position));
  }

  /** Whether some configuration of the view puts this very fragment on the node. */
  public static boolean belongsOn(View view, FragmentId id, NodeId node) {
    return view.configurations().stream()
        .anyMatch(each -> fragmentOn(each, id.block(), node).equals(Optional.of(id)));
  }

  /** Whether readers of the block turn to the node only when one of the first k fails them. */
  public static boolean isSpare(Configuration configuration, BlockId block, NodeId node) {
    return positionOf(node, group(configuration, block)) >= configuration.scheme().k();
  }

  public static boolean holds(Configuration configuration, RegisterKey key, NodeId node) {
    return positionOf(node, group(configuration, key)) >= 0;
  }

  private static int positionOf(NodeId node, List<Member> group) {
    for (int i = 0; i < group.size(); i++) {
      if (group.get(i).id().equals(node)) {
        return i;
      }
    }
    return -1;
  }

  private static List<Member> ranked(Configuration configuration, long hash) {
    List<Member> members = new ArrayList<>(configuration.members());
    members.sort((a, b) -> Long.compare(score(hash, b), score(hash, a)));
    return members.subList(0, configuration.scheme().n());
  }

  /**
   * Every fragment index has its own contest, and the best score of all is settled first. Taking
   * indexes from one ranking instead would shift them all along whenever a member joins.
   */
  private static List<Member> bySlot(Configuration configuration, long hash) {
    int n = configuration.scheme().n();
    List<Member> free = new ArrayList<>(configuration.members());
    Member[] group = new Member[n];
    for (int settled = 0; settled < n; settled++) {
      int bestSlot = -1;
      int bestMember = -1;
      long best = Long.MIN_VALUE;
      for (int slot = 0; slot < n; slot++) {
        for (int member = 0; group[slot] == null && member < free.size(); member++) {
          long score = score(hash + GOLDEN * (slot + 1), free.get(member));
          if (score >= best) {
            best = score;
            bestSlot = slot;
            bestMember = member;
          }
        }
      }
      group[bestSlot] = free.remove(bestMember);
    }
    return List.of(group);
  }

  /** For one key, different members never score the same, as mixing is one to one. */
  private static long score(long hash, Member member) {
    return mix(mix(hash) ^ member.id().value());
  }

  /** The finalizer of SplitMix64. */
  private static long mix(long value) {
    long mixed = (value ^ (value >>> 30)) * 0xBF58476D1CE4E5B9L;
    mixed = (mixed ^ (mixed >>> 27)) * 0x94D049BB133111EBL;
    return mixed ^ (mixed >>> 31);
  }
}
