package org.coaresfs.simulator.scenario;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.coaresfs.fragmentation.content.FileContent;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.simulator.history.FileHistory;
import org.coaresfs.simulator.time.SimulatedProcess;

/** Replaces a file's whole content by compare-and-set, as a merged save does. */
record Replacer(Program.World world, SimulatedProcess process) {
  private static final Duration LONGEST_THOUGHT = Duration.ofMillis(1500);

  /**
   * The new content is the template's, with its halves swapped. Nothing holds those blocks
   * meanwhile, so the replacement must find out whether collection took them.
   */
  void replace(long inode, FileContent file, FileVersion template) throws IOException {
    List<Extent> extents = new ArrayList<>(template.extents());
    String content = content(template);
    int half = extents.size() / 2;
    int cut = Math.toIntExact(extents.stream().limit(half).mapToLong(Extent::length).sum());
    Collections.rotate(extents, -half);
    process.await(process.delay(Duration.ofNanos(world.chance().upTo(LONGEST_THOUGHT))));

    file.refresh();
    FileVersion base = file.committed();
    FileHistory.Offer offer =
        world
            .witness()
            .history(inode)
            .writer(process.name())
            .offer(content(base), content.substring(cut) + content.substring(0, cut));
    process.trace(() -> "replaces inode " + inode);
    if (file.replace(base.contentId(), extents, Optional.empty()).isPresent()
        && !world.names().isReclaimed(inode)) {
      world.tally().add("files replaced");
      offer.acknowledged();
    }
  }

  private static String content(FileVersion version) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(Math.toIntExact(version.size()));
    version.read(0, bytes);
    return new String(bytes.array(), ISO_8859_1);
  }
}
