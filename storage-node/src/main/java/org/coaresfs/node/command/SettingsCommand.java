package org.coaresfs.node.command;

import java.io.IOException;
import java.util.List;
import org.coaresfs.namespace.past.Policy;
import org.coaresfs.namespace.past.Settings;
import org.coaresfs.node.admin.AdminRequest;
import org.coaresfs.node.admin.SettingsReport;
import org.coaresfs.node.settings.Levels;
import org.coaresfs.node.settings.Terms;
import org.coaresfs.protocol.time.Waiter;

/** Shows and changes the volume's settings. */
public record SettingsCommand(Levels levels, Policy policy) {
  /** Changes all of them or none. */
  public List<String> set(AdminRequest.Set request) throws IOException {
    Assignments wanted = Assignments.parse(request.settings());
    levels.require();
    return lines(Waiter.BLOCKING.await(policy.configure(wanted.history(), wanted.snapshots())));
  }

  public List<String> show(AdminRequest.Settings request) throws IOException {
    levels.require();
    Settings settings = Waiter.BLOCKING.await(policy.overview()).settings();
    return request.json()
        ? List.of(
            new SettingsReport(
                    Terms.format(settings.history()),
                    settings.history().toSeconds(),
                    schedule(settings))
                .toJson())
        : lines(settings);
  }

  private static List<String> lines(Settings settings) {
    return List.of(
        "history=" + Terms.format(settings.history()), "snapshots=" + schedule(settings));
  }

  private static String schedule(Settings settings) {
    return settings.snapshots().isEmpty() ? "off" : settings.snapshots();
  }
}
