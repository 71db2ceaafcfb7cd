package org.coaresfs.node.command;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.coaresfs.coares.reconfig.ReconfigurationConflictException;
import org.coaresfs.coares.reconfig.Reconfigurer;
import org.coaresfs.node.admin.AdminException;
import org.coaresfs.node.admin.AdminListener;
import org.coaresfs.node.admin.AdminRequest;
import org.coaresfs.node.peer.Peers;
import org.coaresfs.node.reconfig.Driver;
import org.coaresfs.node.settings.Levels;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.time.Waiter;

/** Changes the members or the scheme, or finishes or abandons a pending change. */
public record ReconfigureCommand(Peers peers, Driver driver, Survey survey, Levels levels) {
  public List<String> run(AdminRequest.Reconfigure request, AdminListener listener)
      throws IOException {
    try {
      View view = Waiter.BLOCKING.await(driver.reconfigurer().readView());
      if (view.pending().isPresent() && !request.abandon()) {
        return resume(view, request, listener);
      } else if (view.pending().isEmpty() && request.abandon()) {
        throw AdminException.failed(
            "no reconfiguration is pending, so there is none to abandon; leave out --abandon");
      }
      return begin(view, request, listener);
    } catch (ReconfigurationConflictException e) {
      throw new AdminException(AdminException.Kind.CONFLICT, String.valueOf(e.getMessage()));
    }
  }

  private List<String> begin(View view, AdminRequest.Reconfigure request, AdminListener listener)
      throws IOException {
    Plan plan = Plan.of(request, view, peers);
    levels.admit(plan.to().members().stream().filter(node -> !view.contains(node.id())).toList());
    if (request.abandon()) {
      listener.notice(
          "Abandoning configuration "
              + view.newest().index()
              + " loses every change to file contents that was made since it began.");
    } else if (plan.changesNothing()) {
      if (!request.dryRun()) {
        driver.finish(view, false, listener);
        awaitNames(listener);
      }
      return List.of("Nothing to change: the volume is " + Survival.describe(view.current()));
    }
    if (request.dryRun()) {
      List<String> lines = new ArrayList<>(plan.changes());
      lines.add("The volume would be " + Survival.describe(plan.to()));
      lines.add(
          "About "
              + Math.round(100 * plan.shareToMove())
              + "% of the stored data would be written anew. Nothing was changed.");
      return lines;
    }
    plan.changes().forEach(listener::notice);
    Reconfigurer reconfigurer = driver.reconfigurer();
    View proposed =
        Waiter.BLOCKING.await(
            request.abandon()
                ? reconfigurer.replacePending(view, plan.to().members(), plan.to().scheme())
                : reconfigurer.propose(view, plan.to().members(), plan.to().scheme()));
    return finish(proposed, request, listener);
  }

  /** The same command again, or one that asks for nothing, helps the pending change to its end. */
  private List<String> resume(View view, AdminRequest.Reconfigure request, AdminListener listener)
      throws IOException {
    Configuration pending = view.newest();
    Set<Address> addresses = Set.copyOf(pending.members().stream().map(Member::address).toList());
    boolean agrees =
        request.scheme().map(Arguments::scheme).orElse(pending.scheme()).equals(pending.scheme())
            && (request.nodes().isEmpty()
                || addresses.equals(Set.copyOf(Arguments.addresses(request.nodes()))))
            && addresses.containsAll(Arguments.addresses(request.add()))
            && Collections.disjoint(addresses, Arguments.addresses(request.remove()));
    if (!agrees) {
      throw new AdminException(
          AdminException.Kind.CONFLICT,
          "a change to "
              + pending.scheme()
              + " on "
              + Survival.join(pending.members())
              + " is still pending; let it finish, or if its nodes are gone for good, give --abandon");
    }
    if (request.dryRun()) {
      return List.of(
          "The pending change would be finished, making the volume " + Survival.describe(pending));
    }
    return finish(view, request, listener);
  }

  /** A node becomes a voter with its log, before it has applied it. */
  private Assessment awaitNames(AdminListener listener) throws IOException {
    return VoterWait.through(survey, List.of())
        .run(
            listener,
            "the data has moved, but keep the old nodes running, and run 'reconfigure' again");
  }

  private List<String> finish(
      View proposed, AdminRequest.Reconfigure request, AdminListener listener) throws IOException {
    Configuration now = driver.finish(proposed, request.acceptLoss(), listener).current();
    List<String> problems = awaitNames(listener).problems();
    List<String> lines = new ArrayList<>();
    lines.add("The volume is now " + Survival.describe(now));
    problems.forEach(problem -> lines.add("Problem: " + problem));
    List<Member> retired =
        proposed.current().members().stream()
            .filter(
                old ->
                    now.members().stream()
                        .noneMatch(member -> member.address().equals(old.address())))
            .toList();
    if (!retired.isEmpty()) {
      lines.add("No longer needed, and safe to stop: " + Survival.join(retired) + ".");
    }
    return lines;
  }
}
