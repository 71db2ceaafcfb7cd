package org.coaresfs.node.command;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.coaresfs.coares.placement.Placement;
import org.coaresfs.node.admin.AdminException;
import org.coaresfs.node.admin.AdminRequest;
import org.coaresfs.node.peer.Peers;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.View;

/** The configuration that a reconfigure command asks for, with every member known to be up. */
record Plan(Configuration from, Configuration to) {
  private static final int SAMPLE_BLOCKS = 4096;

  static Plan of(AdminRequest.Reconfigure request, View view, Peers peers) throws IOException {
    Scheme scheme = request.scheme().map(Arguments::scheme).orElse(view.current().scheme());
    List<Address> addresses = addresses(request, view.current());
    Arguments.requireEnough(scheme, addresses.size());
    List<Candidate> nodes =
        Candidate.at(peers, addresses, "start it, or leave it out with --remove or --nodes");
    List<Member> members = new ArrayList<>();
    for (Candidate node : nodes) {
      if (node.view().filter(own -> !own.volume().equals(view.volume())).isPresent()) {
        throw AdminException.failed(
            "node "
                + node.member()
                + " belongs to another volume; use a node with an empty data directory");
      }
      // A member keeps its address, however the command spells it.
      members.add(
          view.members().stream()
              .filter(known -> known.id().equals(node.member().id()))
              .findFirst()
              .orElse(node.member()));
    }
    return new Plan(
        view.current(), Arguments.checked(() -> view.propose(members, scheme).newest()));
  }

  private static List<Address> addresses(AdminRequest.Reconfigure request, Configuration current) {
    List<Address> add = Arguments.addresses(request.add());
    List<Address> remove = Arguments.addresses(request.remove());
    if (!request.nodes().isEmpty()) {
      if (!add.isEmpty() || !remove.isEmpty()) {
        throw AdminException.usage(
            "--nodes names all the members; give either it, or --add and --remove");
      }
      return Arguments.addresses(request.nodes());
    }
    Set<Address> addresses =
        new LinkedHashSet<>(current.members().stream().map(Member::address).toList());
    for (Address leaving : remove) {
      if (add.contains(leaving)) {
        throw AdminException.usage(
            "node "
                + leaving
                + " is both added and removed; to let an emptied node join anew, give only --add");
      } else if (!addresses.remove(leaving)) {
        throw AdminException.failed(
            "node "
                + leaving
                + " is not a member; the members are "
                + Survival.join(current.members()));
      }
    }
    addresses.addAll(add);
    return List.copyOf(addresses);
  }

  boolean changesNothing() {
    return from.sameLayout(to);
  }

  /** Who joins and who leaves, a line each. */
  List<String> changes() {
    List<String> lines = new ArrayList<>();
    for (Member member : to.members()) {
      if (!from.contains(member.id())) {
        lines.add(
            hasAddress(from, member)
                ? member + " has a new data directory, and joins as a new member."
                : member + " joins.");
      }
    }
    from.members().stream()
        .filter(member -> !hasAddress(to, member))
        .forEach(member -> lines.add(member + " leaves."));
    return lines;
  }

  private static boolean hasAddress(Configuration configuration, Member member) {
    return configuration.members().stream()
        .anyMatch(other -> other.address().equals(member.address()));
  }

  /**
   * The share of the new configuration's fragments that are not yet in their place, by sampling.
   */
  double shareToMove() {
    Random random = new Random(0);
    long missing = 0;
    for (int i = 0; i < SAMPLE_BLOCKS; i++) {
      BlockId block = new BlockId(random.nextLong(), 0, 0, 0);
      List<Member> before = Placement.group(from, block);
      List<Member> after = Placement.group(to, block);
      for (int position = 0; position < after.size(); position++) {
        int old = before.indexOf(after.get(position));
        if (old < 0
            || !FragmentId.of(block, from.scheme(), old)
                .equals(FragmentId.of(block, to.scheme(), position))) {
          missing++;
        }
      }
    }
    return (double) missing / SAMPLE_BLOCKS / to.scheme().n();
  }
}
