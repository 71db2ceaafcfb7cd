package org.coaresfs.cli.certs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.cli.process.Printable;
import org.coaresfs.protocol.security.Role;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Creates a volume's authority, and issues certificates from it. */
@Command(
    name = "certs",
    description = "Create a volume's certificate authority, and issue certificates.",
    synopsisSubcommandLabel = "COMMAND")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class CertsCommand {
  private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._@:-]{0,63}");
  private static final int MAX_DAYS = 36_500;

  /** What the two issuing commands take. */
  static final class Order {
    @Parameters(index = "0", paramLabel = "DIR", description = "The authority's directory.")
    private Path authority;

    @Parameters(
        index = "1..*",
        arity = "1..*",
        paramLabel = "NAME",
        description = "Who it is for. Each gets the directory DIR/NAME, to copy to that host.")
    private List<String> names;

    @Option(
        names = "--days",
        paramLabel = "N",
        description = "How long it is valid (default: ${DEFAULT-VALUE}).")
    private int days = 3650;
  }

  @Spec private CommandSpec spec;

  @Command(description = "Create the authority. Whoever has its key can join the volume.")
  void init(@Parameters(paramLabel = "DIR", description = "A new directory for it.") Path directory)
      throws IOException {
    Authority.create(directory, Clock.systemUTC());
    say("Created an authority in " + directory + "; keep " + Authority.KEY_FILE + " off the nodes");
  }

  @Command(description = "Issue certificates for nodes.")
  void node(@Mixin Order order) throws IOException {
    issue(Role.NODE, order);
  }

  @Command(description = "Issue certificates for mounts and other clients.")
  void client(@Mixin Order order) throws IOException {
    issue(Role.CLIENT, order);
  }

  private void issue(Role role, Order order) throws IOException {
    if (order.days < 1 || order.days > MAX_DAYS) {
      throw Failure.usage("--days " + order.days + " is out of range; give 1 to " + MAX_DAYS);
    }
    Set<String> names = new LinkedHashSet<>(order.names);
    for (String name : names) {
      if (!NAME.matcher(name).matches()) {
        throw Failure.usage(
            "'"
                + name
                + "' cannot name a certificate; use up to 64 letters, digits, dots and dashes");
      } else if (Files.exists(order.authority.resolve(name))) {
        throw new Failure(
            order.authority.resolve(name)
                + " exists already; choose another name, or move it away to renew it");
      }
    }
    Authority authority = Authority.open(order.authority, Clock.systemUTC());
    for (String name : names) {
      authority.issue(role, name, Duration.ofDays(order.days), order.authority.resolve(name));
      say("Issued " + order.authority.resolve(name));
    }
  }

  private void say(String line) {
    spec.commandLine().getOut().println(Printable.escape(line));
  }
}
