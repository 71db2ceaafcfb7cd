package org.coaresfs.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.Map;
import org.coaresfs.cli.admin.AdminCommand;
import org.coaresfs.cli.certs.CertsCommand;
import org.coaresfs.cli.info.InfoCommand;
import org.coaresfs.cli.mount.MountCommand;
import org.coaresfs.cli.process.Errors;
import org.coaresfs.cli.process.StopSignal;
import org.coaresfs.cli.transfer.GetCommand;
import org.coaresfs.cli.transfer.PutCommand;
import org.coaresfs.cli.undo.HistoryCommand;
import org.coaresfs.cli.undo.RawText;
import org.coaresfs.cli.undo.RestoreCommand;
import org.coaresfs.cli.values.Converters;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ScopeType;

/** The entry point: picks the subcommand, and turns its outcome into an exit code. */
@Command(
    name = "coaresfs",
    description = "A shared POSIX directory for Linux hosts.",
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    scope = ScopeType.INHERIT,
    sortOptions = false,
    usageHelpAutoWidth = true)
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    Thread.setDefaultUncaughtExceptionHandler(Errors::logUncaught);
    StopSignal.exit(
        run(
            new PrintWriter(System.out, true, UTF_8),
            new PrintWriter(System.err, true, UTF_8),
            takesAnyName(args) ? RawText.arguments(args) : args));
  }

  static int run(PrintWriter out, PrintWriter err, String... args) {
    return commandLine(args).setOut(out).setErr(err).execute(args);
  }

  /** The commands that these arguments can reach: all of them, if there are no arguments. */
  static CommandLine commandLine(String... args) {
    CommandLine line = new CommandLine(new Main());
    Map<String, Class<?>> commands = commands();
    // Reading a command's annotations is slow enough to notice, so read only the one that runs.
    if (args.length > 0 && commands.containsKey(args[0])) {
      line.addSubcommand(commands.get(args[0]));
    } else {
      commands.values().forEach(line::addSubcommand);
    }
    line.getCommandSpec()
        .usageMessage()
        .synopsisSubcommandLabel("COMMAND")
        .footer(
            "%nTo try it on one machine:  coaresfs up ~/shared",
            "Exit codes: 0 done, 1 failed, 2 usage, 3 conflict.");
    Converters.register(line);
    Errors.register(line);
    // A path may begin with "@".
    return line.setExpandAtFiles(false);
  }

  private static boolean takesAnyName(String[] args) {
    return args.length > 0 && (args[0].equals("history") || args[0].equals("restore"));
  }

  private static Map<String, Class<?>> commands() {
    Map<String, Class<?>> commands = new LinkedHashMap<>();
    commands.put("up", UpCommand.class);
    commands.put("node", NodeCommand.class);
    commands.put("mount", MountCommand.class);
    commands.put("admin", AdminCommand.class);
    commands.put("certs", CertsCommand.class);
    commands.put("get", GetCommand.class);
    commands.put("put", PutCommand.class);
    commands.put("info", InfoCommand.class);
    commands.put("history", HistoryCommand.class);
    commands.put("restore", RestoreCommand.class);
    commands.put("rehearse", RehearseCommand.class);
    return commands;
  }

  /** The version that the build wrote into the jar. */
  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Main.class.getPackage().getImplementationVersion();
      return new String[] {"coaresfs " + (version == null ? "(not packaged)" : version)};
    }
  }
}
