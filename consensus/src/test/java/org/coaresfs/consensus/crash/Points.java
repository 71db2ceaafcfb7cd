package org.coaresfs.consensus.crash;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import org.coaresfs.consensus.crash.FileCall.Kind;

/** Chooses where in a recording to crash, and how. */
final class Points {
  /** What a restart finds, as far as it can matter. */
  private record Outcome(String victim, String receipts) {}

  private final Recording recording;
  private final Random random;
  private final Disk disk;
  private final Set<Outcome> seen = new HashSet<>();

  private Points(Recording recording, long seed) {
    this.recording = recording;
    this.random = new Random(seed);
    this.disk = Disk.after(recording.calls().subList(0, recording.start()));
  }

  /** At least one crash just before each sync, rename, removal and truncation. */
  static List<Trial> of(Recording recording, long seed) {
    return new Points(recording, seed).all();
  }

  /** Takes one trial of each sort before a second of any. */
  static List<Trial> sample(List<Trial> all, long count, long seed) {
    List<Trial> shuffled = new ArrayList<>(all);
    Collections.shuffle(shuffled, new Random(seed));
    Map<String, Integer> counts = new HashMap<>();
    Map<Integer, List<Trial>> rounds = new TreeMap<>();
    for (Trial trial : shuffled) {
      int round = counts.merge(trial.sort(), 1, Integer::sum);
      rounds.computeIfAbsent(round, first -> new ArrayList<>()).add(trial);
    }
    return rounds.values().stream().flatMap(List::stream).limit(count).toList();
  }

  private List<Trial> all() {
    List<Trial> trials = new ArrayList<>();
    for (int point = recording.start(); point < recording.calls().size(); point++) {
      FileCall call = recording.calls().get(point);
      for (int victim : recording.victims()) {
        if (call.isIn(Voters.directory(victim)) && isPoint(call)) {
          trials.addAll(at(point, victim, variantsOf(call)));
        }
      }
      disk.apply(call);
    }
    return trials;
  }

  /** Leaves out the crashes that an earlier one has stood for, unless none is left. */
  private List<Trial> at(int point, int victim, int variants) {
    List<Trial> possible = new ArrayList<>();
    for (Crash crash : Crash.values()) {
      possible.add(new Trial(recording, point, victim, crash, random.nextLong()));
    }
    Collections.shuffle(possible, random);
    String receipts = disk.image(Receipts.FILE, Crash.KILL, 0).summary();
    List<Trial> chosen = new ArrayList<>();
    for (Trial trial : possible) {
      Image image = disk.image(Voters.directory(victim), trial.crash(), trial.seed());
      if (chosen.size() < variants && seen.add(new Outcome(image.summary(), receipts))) {
        chosen.add(trial);
      }
    }
    return chosen.isEmpty() ? possible.subList(0, 1) : chosen;
  }

  private static boolean isPoint(FileCall call) {
    return switch (call.kind()) {
      case SYNC, RENAME -> true;
      case REMOVE, TRUNCATE -> !Image.isWorkingCopy(call.path());
      case MKDIR, CREATE, LINK, WRITE -> false;
    };
  }

  /** Most for the calls that are rare and put something in force. */
  private static int variantsOf(FileCall call) {
    if (call.kind() == Kind.RENAME) {
      return call.target().matches(".*/(state|tmp|unfinished)(/.*)?") ? 1 : 3;
    }
    return call.path().contains("/log_") ? 2 : 1;
  }
}
