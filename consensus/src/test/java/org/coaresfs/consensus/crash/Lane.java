package org.coaresfs.consensus.crash;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.ratis.util.FileUtils;

/**
 * A JVM that runs one group at a time, under the recorder and in a network namespace of its own.
 * One thread uses it.
 */
final class Lane implements AutoCloseable {
  /** What a lane can do with the directory of a run. */
  enum Job {
    WORK,
    RECOVER,
    RESTART_WITH_ONE,
    RESTART_WITH_BOTH
  }

  private static final String DONE = "done";
  private static final Duration LONGEST_JOB = Duration.ofMinutes(3);

  private final Path home;
  private final Process process;
  private final BufferedReader answers;
  private int runs;

  Lane(Path home, Path recorder) throws IOException {
    this.home = Files.createDirectories(home).toRealPath();
    Files.createDirectory(recorded());
    ProcessBuilder builder =
        new ProcessBuilder(
            "unshare",
            "--net",
            "--map-root-user",
            "sh",
            "-c",
            "PATH=$PATH:/usr/sbin ip link set lo up && LD_PRELOAD=$0 exec \"$@\"",
            recorder.toString(),
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-Xms128m",
            "-Xmx512m",
            "-Djava.io.tmpdir=" + this.home,
            "-Dlog.level=" + System.getProperty("crash.log", "WARN"),
            "-cp",
            System.getProperty("java.class.path"),
            Lane.class.getName());
    builder.environment().put("RECORDED", recorded().toString());
    builder.environment().put("JOURNAL", journal().toString());
    process = builder.redirectError(log().toFile()).start();
    answers = process.inputReader(UTF_8);
  }

  static Path buildRecorder(Path directory) throws IOException, InterruptedException {
    Path library = directory.resolve("recorder.so");
    Process gcc =
        new ProcessBuilder(
                "gcc",
                "-shared",
                "-fPIC",
                "-Wall",
                "-Werror",
                "-U_FORTIFY_SOURCE",
                "-o",
                library.toString(),
                "src/test/c/recorder.c",
                "-ldl")
            .redirectErrorStream(true)
            .start();
    String printed = new String(gcc.getInputStream().readAllBytes(), UTF_8);
    if (gcc.waitFor() != 0) {
      throw new IOException("gcc cannot build the recorder: " + printed);
    }
    return library;
  }

  /** Does a job on the images, and throws an {@link AssertionError} if it fails. */
  void run(List<Image> images, Job job, int victim, int partner) throws IOException {
    FileUtils.deleteFully(perform(home.resolve("run" + ++runs), images, job, victim, partner));
  }

  /** Does a job on what the earlier calls have left, and gives the calls that it makes. */
  List<FileCall> record(List<FileCall> earlier, Job job, int victim) throws IOException {
    String name = "run" + ++runs;
    Path run =
        perform(recorded().resolve(name), Recording.asTheyStand(earlier), job, victim, victim);
    List<FileCall> calls = FileCall.read(journal(), name);
    Recording.assertComplete(Stream.concat(earlier.stream(), calls.stream()).toList(), run);
    FileUtils.deleteFully(run);
    return calls;
  }

  private Path perform(Path run, List<Image> images, Job job, int victim, int partner)
      throws IOException {
    Files.createDirectory(run);
    for (Image image : images) {
      image.writeTo(run);
    }
    CompletableFuture<Void> watchdog =
        CompletableFuture.runAsync(
            process::destroyForcibly,
            CompletableFuture.delayedExecutor(LONGEST_JOB.toSeconds(), TimeUnit.SECONDS));
    process
        .outputWriter(UTF_8)
        .append("%s %d %d %s\n".formatted(job, victim, partner, run))
        .flush();
    String answer = answers.readLine();
    watchdog.cancel(false);
    if (answer == null) {
      throw new AssertionError("the JVM has ended or hung: " + Files.readString(log()));
    } else if (!answer.equals(DONE)) {
      throw new AssertionError(answer);
    }
    return run;
  }

  private Path recorded() {
    return home.resolve("recorded");
  }

  private Path journal() {
    return home.resolve("journal");
  }

  /** What the JVM has printed. */
  Path log() {
    return home.resolve("log");
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }

  /** Reads a job from each line, and answers with a line. */
  public static void main(String[] arguments) throws IOException {
    PrintStream answers = System.out;
    System.setOut(System.err);
    BufferedReader jobs = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = jobs.readLine(); line != null; line = jobs.readLine()) {
      System.err.println(line);
      String[] words = line.split(" ", 4);
      try {
        serve(
            Job.valueOf(words[0]),
            Integer.parseInt(words[1]),
            Integer.parseInt(words[2]),
            Path.of(words[3]));
        answers.println(DONE);
      } catch (IOException | RuntimeException | AssertionError e) {
        e.printStackTrace(System.err);
        answers.println(e.toString().replaceAll("\\s+", " "));
      }
    }
    Runtime.getRuntime().halt(0);
  }

  private static void serve(Job job, int victim, int partner, Path run) throws IOException {
    try (Voters voters = new Voters(run)) {
      Restart restart = new Restart(run, voters, victim);
      switch (job) {
        case WORK -> new Workload(run, voters).run();
        case RECOVER -> restart.recover();
        case RESTART_WITH_ONE -> restart.withOnly(partner);
        case RESTART_WITH_BOTH -> restart.withBoth(partner);
      }
    }
  }
}
