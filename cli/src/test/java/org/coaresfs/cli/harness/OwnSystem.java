package org.coaresfs.cli.harness;

import java.util.List;
import java.util.stream.Stream;

/**
 * The machine's system directories under overlays, in mount and process namespaces of their own. A
 * package installed there leaves the machine as it was, and a daemon started there ends with the
 * sandbox.
 */
public final class OwnSystem {
  private static final String SETUP =
      """
      # These copies of other tests' mounts would keep their processes from ending.
      umount --all --lazy --no-canonicalize --internal-only --types fuse.coaresfs
      for directory in /etc /usr /var/cache /var/lib /var/log; do
        layer=$0$directory
        mkdir -p "$layer/upper" "$layer/work"
        mount -t overlay -o "lowerdir=$directory,upperdir=$layer/upper,workdir=$layer/work" none "$directory"
      done
      mount -t tmpfs -o mode=755 none /run
      echo made
      sleep infinity &
      wait
      """;

  private final Running holder;

  public OwnSystem(Sandbox sandbox) {
    String layers = sandbox.directory("layers").toString();
    List<String> words =
        List.of(
            "unshare",
            "--pid",
            "--kill-child",
            "--mount-proc",
            "--propagation=private",
            "bash",
            "-ec",
            SETUP,
            layers);
    holder = sandbox.start("system", words).awaitOutput("made");
  }

  /** The words that run a command in there. */
  public List<String> inside(String... command) {
    // With the holder gone its process id could name a stranger, outside the namespaces.
    if (!holder.isAlive()) {
      throw new IllegalStateException("the namespaces are gone: " + holder);
    }
    String namespaces = "/proc/" + holder.pid() + "/ns/";
    Stream<String> prefix =
        Stream.of(
            "nsenter", "--mount=" + namespaces + "mnt", "--pid=" + namespaces + "pid_for_children");
    return Stream.concat(prefix, Stream.of(command)).toList();
  }
}
