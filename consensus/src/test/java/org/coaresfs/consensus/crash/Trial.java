package org.coaresfs.consensus.crash;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** A crash of a node just before one of its recorded calls. */
record Trial(Recording recording, int point, int victim, Crash crash, long seed) {
  FileCall call() {
    return recording.calls().get(point);
  }

  /** The disks of the three nodes, and the receipts given until then. */
  List<Image> images() {
    Disk disk = Disk.after(recording.calls().subList(0, point));
    List<Image> images = new ArrayList<>();
    for (int node : Voters.ALL) {
      Crash own = node == victim || crash == Crash.BLACKOUT ? crash : Crash.KILL;
      images.add(disk.image(Voters.directory(node), own, seed));
    }
    images.add(disk.image(Receipts.FILE, Crash.KILL, 0));
    return images;
  }

  Trial runOn(Lane lane) throws IOException {
    boolean founded = recording.leaderAt(point) >= 0;
    Lane.Job job =
        recording.sound() && founded ? Lane.Job.RESTART_WITH_ONE : Lane.Job.RESTART_WITH_BOTH;
    lane.run(images(), job, victim, recording.partnerAt(point, victim));
    return this;
  }

  /** The calls that lead to this crash's disks. What a kill leaves unsynced stays so. */
  List<FileCall> stage() {
    return crash == Crash.KILL
        ? recording.calls().subList(0, point)
        : images().stream().flatMap(image -> image.calls().stream()).toList();
  }

  /** The same for trials that differ only in numbers. */
  String sort() {
    return crash + " " + role() + " " + call().toString().replaceAll("\\d+", "N");
  }

  String role() {
    return recording.leaderAt(point) == victim ? "leader" : "follower";
  }

  @Override
  public String toString() {
    return "%s of a %s before call %d (%s) of %s"
        .formatted(crash, role(), point, call(), recording.name());
  }
}
