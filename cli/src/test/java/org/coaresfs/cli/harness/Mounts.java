package org.coaresfs.cli.harness;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * One directory of a volume as two mounts see it, and a directory on the local disk. Scripts find
 * them in the environment as A, B and T, the launcher as COARESFS, and the nodes as SEEDS.
 */
public record Mounts(Cluster cluster, Path a, Path b, Path local) {
  /** Mounts the cluster as "a" and "b". */
  public static Mounts of(Cluster cluster, String... more) {
    return new Mounts(
        cluster,
        cluster.mount("a", more),
        cluster.mount("b", more),
        cluster.sandbox().directory("local"));
  }

  /** Runs a script in which every command must succeed, and returns its output. */
  public String bash(String script) {
    return startBash(script).finish().succeeded();
  }

  public Running startBash(String script) {
    String tracing = "trap 'echo \"failed at line $LINENO: $BASH_COMMAND\" >&2' ERR; cd \"$T\"; ";
    return start("bash", "-Eeuo", "pipefail", "-c", tracing + script);
  }

  /** Runs Python, with {@code os}, {@code sys}, A, B and T at hand, and returns its output. */
  public String python(String program) {
    return startPython(program).finish().succeeded();
  }

  public Running startPython(String program) {
    String prelude = "import os, sys; A, B, T = (os.environ[name] for name in 'ABT')\n";
    return start("/usr/bin/python3", "-u", "-c", prelude + program);
  }

  private Running start(String... command) {
    List<String> words =
        new ArrayList<>(
            List.of(
                "env",
                "LC_ALL=C.UTF-8",
                "A=" + a,
                "B=" + b,
                "T=" + local,
                "COARESFS=" + Installation.launcher(),
                "SEEDS=" + cluster.seeds()));
    words.addAll(List.of(command));
    return cluster.sandbox().start("script", words);
  }
}
