package org.coaresfs.fuse.lowlevel;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.coaresfs.fuse.lowlevel.Operations.Entry;
import org.coaresfs.fuse.lowlevel.Operations.Status;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Waiter;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import ru.serce.jnrfuse.ErrorCodes;
import ru.serce.jnrfuse.struct.FileStat;

/** Mounts a directory in which a name says how its lookup behaves. */
class FuseSessionTest {
  private static final int MAX_WORKERS = 3;

  private final CompletableFuture<Void> gate = new CompletableFuture<>();
  private final AtomicInteger stuck = new AtomicInteger();
  private final List<Process> callers = new ArrayList<>();
  private FuseSession session;
  private Path point;

  @BeforeEach
  void mount(@TempDir Path directory) throws IOException {
    point = MountPoint.check(Files.createDirectory(directory.resolve("a b,c")), "test", false);
    InvocationHandler answers =
        (proxy, method, arguments) ->
            switch (method.getName()) {
              case "lookup" -> lookup(((Bytes) arguments[2]).toUtf8());
              case "getattr" -> status((Long) arguments[0]);
              case "forget" -> null;
              default -> throw new ErrnoException(Errno.EOPNOTSUPP);
            };
    Operations operations =
        new Operations(
            fake(Operations.Names.class, answers),
            fake(Operations.Attributes.class, answers),
            fake(Operations.Files.class, answers),
            fake(Operations.Directories.class, answers),
            fake(Operations.Locks.class, answers),
            failure ->
                failure instanceof ErrnoException refusal
                    ? refusal.errno().number()
                    : ErrorCodes.EIO());
    session = new FuseSession(point);
    session.mount(operations, List.of("subtype=test", "fsname=x,y"), MAX_WORKERS, Optional.empty());
  }

  @AfterEach
  void unmount() throws Exception {
    gate.complete(null);
    callers.forEach(caller -> caller.destroyForcibly().onExit().join());
    session.unmount();
    session.ended().get(30, TimeUnit.SECONDS);
    assertThat(MountTable.top(point)).isEmpty();
  }

  @Test
  void attributesReachTheCaller() throws Exception {
    assertThat(output(stat("plain"))).isEqualTo("640 3 4000000000 7 5000000000 2 -4.999999999");
  }

  @Test
  void anErrorThrownInAnUpcallIsAnswered() throws Exception {
    assertThat(output(stat("throw"))).contains("Input/output error");
    assertThat(stat("plain").waitFor()).isZero();
  }

  @Test
  void callersCanBeKilledWhileEveryWorkerIsStuck() throws Exception {
    Process first = stat("stuck0");
    await().until(() -> stuck.get() == 1);
    List<Process> others = new ArrayList<>();
    for (int i = 1; i <= 2 * MAX_WORKERS; i++) {
      others.add(stat("stuck" + i));
    }
    await()
        .until(() -> stuck.get() == MAX_WORKERS - 1 && others.stream().allMatch(this::isWaiting));

    for (Process victim : List.of(others.remove(others.size() - 1), first)) {
      assertThat(victim.destroyForcibly().waitFor(30, TimeUnit.SECONDS)).isTrue();
    }

    gate.complete(null);
    for (Process survivor : others) {
      assertThat(survivor.waitFor()).isZero();
    }
  }

  @Test
  void aSecondMountOnTheSamePointIsRefused() {
    assertThatThrownBy(() -> MountPoint.check(point, "test", false))
        .hasMessageContaining("mounted already");
  }

  @Test
  void aMissingMountPointIsNamed() {
    assertThatThrownBy(() -> MountPoint.check(point.resolveSibling("nowhere"), "test", false))
        .hasMessageContainingAll("nowhere", "mkdir");
  }

  private Entry lookup(String name) throws IOException {
    if (name.equals("throw")) {
      throw new StackOverflowError();
    }
    if (name.startsWith("stuck")) {
      stuck.incrementAndGet();
      Waiter.BLOCKING.await(gate);
    }
    return new Entry(status(Integer.toUnsignedLong(name.hashCode())), Duration.ZERO);
  }

  private static Status status(long inode) {
    int mode = inode == 1 ? FileStat.S_IFDIR | 0755 : FileStat.S_IFREG | 0640;
    Instant time = Instant.ofEpochSecond(-5, 1);
    return new Status(
        inode,
        mode,
        3,
        (int) 4_000_000_000L,
        7,
        0,
        5_000_000_000L,
        513,
        time,
        time,
        time,
        Duration.ofMinutes(1));
  }

  private boolean isWaiting(Process caller) {
    try {
      return Files.readString(Path.of("/proc/" + caller.pid() + "/wchan")).contains("request_wait");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Process stat(String name) throws IOException {
    Process caller =
        new ProcessBuilder(
                "env",
                "LC_ALL=C",
                "stat",
                "-c",
                "%a %h %u %g %s %b %.9Y",
                point.resolve(name).toString())
            .redirectErrorStream(true)
            .start();
    callers.add(caller);
    return caller;
  }

  private static String output(Process caller) throws IOException {
    return new String(caller.getInputStream().readAllBytes(), UTF_8).strip();
  }

  private static <T> T fake(Class<T> type, InvocationHandler answers) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, answers));
  }
}
