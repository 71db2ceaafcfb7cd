package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.coaresfs.cli.harness.Result;
import org.coaresfs.cli.harness.Running;
import org.coaresfs.cli.harness.Sandbox;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The real scripts in a small checkout, with stand-ins for Maven, Java, sudo and apt. */
class LauncherIT {
  private final Sandbox sandbox = new Sandbox();
  private final Path checkout = sandbox.directory("my checkout");
  private final Path source = checkout.resolve("cli/src/main/Source");
  private final Path tools = sandbox.directory("tools/bin");
  private final Path journal = sandbox.path("journal");

  @BeforeEach
  void layOut() throws IOException {
    String copy =
        "cd ..; cp -R --parents coaresfs scripts pom.xml .mvn cli/pom.xml cli/src/dist \"$0\"";
    sandbox.run("sh", "-ec", copy, checkout.toString()).succeeded();
    Files.createDirectories(source.getParent());
    Files.writeString(source, "first\n");
    Files.createSymbolicLink(sandbox.path("link"), checkout.resolve("coaresfs"));
    Files.createFile(journal);
    tool(
        "mvn",
        """
        echo mvn >>"$JOURNAL"; echo chatter
        if grep -q broken cli/src/main/Source; then echo '[ERROR] broken source'; exit 1; fi
        mkdir -p cli/target; cp -R cli/src/dist cli/target/dist; mkdir cli/target/dist/lib
        cp cli/src/main/Source cli/target/dist/lib/coaresfs.jar""");
    tool(
        "java",
        """
        until [ "$1" = -jar ]; do shift; done
        if [ "$3" = linger ]; then echo "pid $$"; read -r _ || true; fi
        cat "$2"; shift 2; printf '<%s>' "$@"; echo""");
    tool("javac", "echo javac 17.0.1");
    tool("sudo", "echo sudo >>\"$JOURNAL\"; exec \"$@\"");
    tool("apt-get", "echo \"apt-get $*\" >>\"$JOURNAL\"");
    tool("dpkg-query", "[ \"$4\" = absent ] || echo installed");
    sandbox.run("chmod", "-R", "a+rwX", checkout.toString(), journal.toString()).succeeded();
  }

  @AfterEach
  void cleanUp() {
    sandbox.close();
  }

  @Test
  void buildsOnceForConcurrentRunsAndKeepsChatterOffStandardOutput() throws IOException {
    List<Running> runs = Stream.generate(() -> launch("two words", "")).limit(4).toList();

    runs.forEach(run -> assertThat(run.finish().succeeded()).isEqualTo("first\n<two words><>"));
    assertThat(launch().finish().err()).isEmpty();
    assertThat(Files.readAllLines(journal)).containsExactly("mvn");
  }

  @Test
  void rebuildsAfterAChangeAndSparesOnlyBuildsInUse() throws IOException {
    Running old = launch("linger").awaitOutput("pid");
    for (String text : List.of("second\n", "the third\n")) {
      Files.writeString(source, text);
      assertThat(launch().finish().succeeded()).startsWith(text);
    }

    assertThat(old.finish().succeeded()).startsWith("pid " + old.pid() + "\nfirst");
    assertThat(checkout.resolve(".build").toFile().listFiles(File::isDirectory)).hasSize(2);
  }

  @Test
  void aFailedBuildRunsNothingStale() throws IOException {
    launch().finish().succeeded();
    Files.writeString(source, "broken");

    Result result = launch().finish();

    assertThat(result.exitCode()).isOne();
    assertThat(result.out()).isEmpty();
    assertThat(result.err()).contains("broken source", "the build failed; see");
  }

  @Test
  void anotherUserRunsABuildButIsToldWhenItIsStale() throws IOException {
    launch().finish().succeeded();
    assertThat(asNobody(sandbox.path("link").toString()).succeeded()).startsWith("first");

    Files.writeString(source, "second\n");
    asNobody(sandbox.path("link").toString()).refused(1, "needs building", "clone your own");
  }

  @Test
  void installsOnlyMissingPackagesThroughSudoAndSaysWhich() throws IOException {
    Result result =
        asNobody(checkout.resolve("scripts/install-packages").toString(), "present", "absent");

    assertThat(result.succeeded()).isEmpty();
    assertThat(result.err()).isEqualTo("coaresfs: installing absent\n");
    assertThat(Files.readString(journal))
        .matches("sudo\napt-get .* update\nsudo\napt-get .* install -y \\S+ absent\n");
  }

  private Running launch(String... arguments) {
    List<String> words = environment(sandbox.path("link").toString());
    words.addAll(List.of(arguments));
    return sandbox.start("launcher", words);
  }

  private Result asNobody(String... command) {
    List<String> words = environment("setpriv", "--reuid=65534", "--regid=65534", "--clear-groups");
    words.addAll(List.of(command));
    return sandbox.run(words);
  }

  private List<String> environment(String... command) {
    List<String> words =
        new ArrayList<>(
            List.of(
                "env",
                "--chdir=/",
                "PATH=" + tools + ":/usr/bin:/bin",
                "JAVA_HOME=" + tools.getParent(),
                "JOURNAL=" + journal));
    words.addAll(List.of(command));
    return words;
  }

  private void tool(String name, String script) throws IOException {
    Files.writeString(tools.resolve(name), "#!/bin/sh -e\n" + script + "\n");
    sandbox.run("chmod", "755", tools.resolve(name).toString()).succeeded();
  }
}
