package org.coaresfs.cli.admin;

import java.util.List;
import java.util.Optional;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.cli.values.Size;
import org.coaresfs.node.admin.AdminRequest;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.Scheme;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

@Command(name = "init", description = "Create a volume on running nodes that belong to none.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class InitCommand implements Runnable {
  @ParentCommand private AdminCommand admin;

  @Option(
      names = "--nodes",
      required = true,
      split = ",",
      paramLabel = "HOST:PORT",
      description = "The members, by the addresses that they advertise.")
  private List<Address> nodes;

  @Option(
      names = "--scheme",
      required = true,
      paramLabel = "SCHEME",
      description = "replica:N for N copies, or ec:K+M for K data and M parity fragments.")
  private Scheme scheme;

  @Option(
      names = "--block-sizes",
      split = ",",
      paramLabel = "MIN,AVERAGE,MAX",
      hideParamSyntax = true,
      description = "The lengths that files are cut to, such as 64K,256K,1M. Fixed for good.")
  private List<Size> blockSizes = List.of();

  @Override
  public void run() {
    admin.run(new AdminRequest.Init(AdminCommand.texts(nodes), scheme.toString(), sizes()));
  }

  private Optional<AdminRequest.Sizes> sizes() {
    if (blockSizes.isEmpty()) {
      return Optional.empty();
    }
    if (blockSizes.size() != 3
        || blockSizes.stream().anyMatch(s -> s.bytes() > Integer.MAX_VALUE)) {
      throw Failure.usage("--block-sizes takes three block lengths; write it like 64K,256K,1M");
    }
    int[] bytes = blockSizes.stream().mapToInt(size -> (int) size.bytes()).toArray();
    return Optional.of(new AdminRequest.Sizes(bytes[0], bytes[1], bytes[2]));
  }
}
