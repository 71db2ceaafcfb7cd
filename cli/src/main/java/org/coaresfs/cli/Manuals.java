package org.coaresfs.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * Writes the man page and the Bash completion from the commands' annotations. The build runs it.
 * picocli's own generator writes AsciiDoc, which would take Ruby to turn into a man page.
 */
public final class Manuals {
  private static final String ENDING =
      """
      .SH FSTAB
      .nf
      node1,node2:/dir /mnt/shared coaresfs _netdev,config=/etc/coaresfs/mount.conf 0 0
      .fi
      .SH EXIT STATUS
      0 done, 1 failed, 2 usage, 3 conflict.
      .SH SEE ALSO
      The pages in /usr/share/doc/coaresfs, beginning with deploy.md and commands.md.
      """;

  private Manuals() {}

  /** Takes the directory that stands for {@code /usr/share}. */
  public static void main(String[] args) throws IOException {
    CommandLine line = Main.commandLine();
    write(Path.of(args[0], "man/man1/coaresfs.1"), manPage(line.getCommandSpec()));
    write(
        Path.of(args[0], "bash-completion/completions/coaresfs"),
        AutoComplete.bash("coaresfs", line));
  }

  private static void write(Path file, String text) throws IOException {
    Files.createDirectories(file.resolveSibling("."));
    Files.writeString(file, text);
  }

  private static String manPage(CommandSpec root) {
    StringBuilder page = new StringBuilder(".TH COARESFS 1 \"\" ");
    page.append('"').append(root.version()[0]).append("\"\n.nh\n.ad l\n");
    page.append(".SH NAME\ncoaresfs \\- ").append(text(root.usageMessage().description()));
    page.append(".SH SYNOPSIS\n.B coaresfs\nCOMMAND [OPTION...]\n.SH COMMANDS\n");
    page.append("Every command takes \\-\\-help, and all but restore \\-\\-version.\n");
    subcommands(root, page);
    return page.append(ENDING).toString();
  }

  private static void subcommands(CommandSpec parent, StringBuilder page) {
    for (CommandLine line : parent.subcommands().values()) {
      CommandSpec command = line.getCommandSpec();
      if (!command.usageMessage().hidden()) {
        describe(command, page);
        subcommands(command, page);
      }
    }
  }

  private static void describe(CommandSpec command, StringBuilder page) {
    String synopsis = new Help(command, Help.defaultColorScheme(Help.Ansi.OFF)).synopsis(0);
    page.append(".SS ").append(escape(command.qualifiedName())).append('\n');
    page.append(text(synopsis.replaceAll("\\s+", " ").strip())).append(".PP\n");
    page.append(text(command.usageMessage().description()));
    for (ArgSpec argument : command.args()) {
      if (!argument.hidden() && !argument.inherited() && !isHelp(argument)) {
        page.append(".TP\n.B ").append(escape(label(argument))).append('\n');
        page.append(text(argument.description()));
      }
    }
  }

  private static boolean isHelp(ArgSpec argument) {
    return argument instanceof OptionSpec option && (option.usageHelp() || option.versionHelp());
  }

  private static String label(ArgSpec argument) {
    if (argument instanceof OptionSpec option) {
      return option.longestName() + (option.arity().max() == 0 ? "" : " " + option.paramLabel());
    }
    return argument.paramLabel();
  }

  /** Each on a line of its own, guarded so that none can pass for a request. */
  private static String text(String... lines) {
    return Stream.of(lines)
        .map(line -> "\\&" + escape(line) + "\n")
        .collect(Collectors.joining(".br\n"));
  }

  private static String escape(String text) {
    return text.replace("\\", "\\e")
        .replace("-", "\\-")
        .replace("'", "\\(aq")
        .replace("~", "\\(ti");
  }
}
