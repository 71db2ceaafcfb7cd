package org.coaresfs.node.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A real file system of a given size, in memory. Mounting it takes root. */
public record SmallDisk(Path root) implements AutoCloseable {
  public static SmallDisk mount(Path directory, int mebibytes) throws IOException {
    run(
        "mount",
        "-t",
        "tmpfs",
        "-o",
        "size=" + mebibytes + "m",
        "small",
        Files.createDirectories(directory).toString());
    return new SmallDisk(directory);
  }

  /** Takes all the free space, as another program might. */
  public Path fill() throws IOException {
    Path filler = Files.createTempFile(root, "filler", "");
    return Files.write(filler, new byte[(int) root.toFile().getUsableSpace()]);
  }

  private static void run(String... command) throws IOException {
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.onExit().join().exitValue() != 0) {
      throw new IOException(String.join(" ", command) + ": " + output);
    }
  }

  @Override
  public void close() throws IOException {
    run("umount", "-l", root.toString());
  }
}
