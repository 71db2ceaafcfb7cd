package org.coaresfs.consensus.crash;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.coaresfs.consensus.crash.FileCall.Kind;
import org.coaresfs.protocol.codec.Bytes;

/**
 * A start that has much to put in order, to be recorded and crashed in its turn.
 *
 * @param stage the calls that leave the disks so
 */
record Recovery(String from, List<FileCall> stage, int victim, boolean sound) {
  static final String APPEND = "sync .*/log_inprogress_\\d+";
  static final String INSTALL = "rename .*/tmp/.* to .*/sm";

  private static final int ROTTEN_BYTE = 20;

  static List<Recovery> after(Recording work, long seed) {
    int install = work.find(0, INSTALL);
    int receiver = work.nodeAt(install);
    int installed = work.find(install, "sync " + Voters.directory(receiver) + "/.*");
    int append = work.find(work.receipt("creating name2"), APPEND);
    int needed = work.receipt("created name2") + 1;
    return List.of(
        of("a half-installed snapshot", new Trial(work, install, receiver, Crash.KILL, seed)),
        of("a snapshot just installed", new Trial(work, installed, receiver, Crash.ZEROED, seed)),
        of("a torn entry", new Trial(work, append, work.nodeAt(append), Crash.TORN, seed)),
        rot("a rotten log", work, needed, receiver, ".*/log_inprogress_\\d+"),
        rot("rotten snapshots", work, install, receiver, ".*/sm/.*\\.sst"));
  }

  private static Recovery of(String from, Trial crash) {
    return new Recovery(from, crash.stage(), crash.victim(), true);
  }

  /** Flips a bit in files of the follower that has what another one lacks. */
  private static Recovery rot(String from, Recording work, int point, int behind, String paths) {
    int leader = work.leaderAt(point);
    int victim =
        Voters.others(leader).stream().filter(node -> node != behind).findAny().orElseThrow();
    List<FileCall> stage = new ArrayList<>(work.calls().subList(0, point));
    Disk.after(stage)
        .image(Voters.directory(victim), Crash.KILL, 0)
        .files()
        .forEach(
            (path, file) -> {
              if (path.matches(paths)) {
                byte[] flipped = {(byte) (file.content()[ROTTEN_BYTE] ^ 1)};
                stage.add(new FileCall(Kind.WRITE, path, ROTTEN_BYTE, Bytes.wrap(flipped)));
                stage.add(FileCall.of(Kind.SYNC, path));
              }
            });
    if (stage.size() == point) {
      throw new AssertionError("no file is named like " + paths);
    }
    return new Recovery(from, stage, victim, false);
  }

  Recording recordOn(Lane lane) throws IOException {
    List<FileCall> calls = new ArrayList<>(stage);
    calls.addAll(lane.record(stage, Lane.Job.RECOVER, victim));
    return new Recording(toString(), calls, stage.size(), List.of(victim), sound);
  }

  @Override
  public String toString() {
    return "the recovery from " + from;
  }
}
