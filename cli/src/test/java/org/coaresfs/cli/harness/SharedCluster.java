package org.coaresfs.cli.harness;

import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;

/**
 * Gives a test a {@link Mounts} parameter: an empty directory on a replica:3 cluster that all test
 * classes share. A test may add mounts under names of its own and kill those, but must leave the
 * nodes and the mounts "a" and "b" as they are.
 */
public final class SharedCluster implements ParameterResolver {
  private static final AtomicInteger DIRECTORIES = new AtomicInteger();

  /** Ends with the JVM. JUnit's own store would end with each class, since they run in forks. */
  private static Mounts shared;

  @Override
  public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
    return parameter.getParameter().getType() == Mounts.class;
  }

  @Override
  public Mounts resolveParameter(ParameterContext parameter, ExtensionContext context) {
    Mounts roots = roots();
    Cluster cluster = roots.cluster();
    String name = "test" + DIRECTORIES.incrementAndGet();
    Mounts fresh =
        new Mounts(
            cluster, roots.a().resolve(name), roots.b().resolve(name), roots.local().resolve(name));
    cluster
        .sandbox()
        .run("mkdir", "-m", "777", fresh.a().toString(), fresh.local().toString())
        .succeeded();
    return fresh;
  }

  private static synchronized Mounts roots() {
    if (shared == null) {
      shared = Mounts.of(Cluster.of(3, "replica:3"));
    }
    return shared;
  }
}
