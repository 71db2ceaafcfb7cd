package org.coaresfs.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.coaresfs.cli.embedded.EmbeddedVolume;
import org.coaresfs.cli.embedded.Shape;
import org.coaresfs.cli.embedded.Trees;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.client.CoaresFs;
import org.coaresfs.fragmentation.fs.ClientSettings;
import picocli.CommandLine.Command;

/**
 * Uses a throw-away volume, so that the JVM loads the classes that commands need, and the launcher
 * can archive them for quick starts.
 */
@Command(name = "rehearse", hidden = true)
final class RehearseCommand implements Callable<Integer> {
  @Override
  public Integer call() throws IOException {
    Path scratch = Files.createTempDirectory("coaresfs-rehearsal");
    Path data = scratch.resolve("data");
    try (EmbeddedVolume volume =
        EmbeddedVolume.start(data, new Shape(Optional.empty(), Optional.empty()))) {
      run("--help");
      run("admin", "--socket", data.toString(), "status");
      run("admin", "--socket", data.toString(), "status", "--json");
      useFiles(volume);
    } finally {
      Trees.delete(scratch);
    }
    return 0;
  }

  private static void useFiles(EmbeddedVolume volume) throws IOException {
    byte[] content = new byte[1 << 20];
    ClientSettings settings = ClientSettings.DEFAULT.withTls(volume.clientCertificate());
    try (CoaresFs files = CoaresFs.connect(volume.addresses(), settings)) {
      files.write("/file", content);
      files.read("/file").bytes();
    }
  }

  private static void run(String... words) {
    StringWriter err = new StringWriter();
    if (Main.run(new PrintWriter(Writer.nullWriter()), new PrintWriter(err, true), words) != 0) {
      throw new Failure("rehearsing " + words[0] + " failed: " + err);
    }
  }
}
