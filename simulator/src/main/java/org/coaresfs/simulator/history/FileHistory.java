package org.coaresfs.simulator.history;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Judges the versions of one file against the edits that clients made. Each version must be its
 * predecessor with the next few edits of its author applied, so that none is lost, repeated,
 * reordered or split. The running thread owns it.
 */
public final class FileHistory {
  /** An edit, and whether it must be committed together with the one before. */
  private record Made(String description, Edit edit, boolean joined) {}

  private final String file;
  private final List<String> versions = new ArrayList<>(List.of(""));
  private final Map<String, Writer> writers = new HashMap<>();

  public FileHistory(String file) {
    this.file = file;
  }

  public Writer writer(String client) {
    return writers.computeIfAbsent(client, Writer::new);
  }

  /** The content of the newest version. */
  public String content() {
    return versions.get(versions.size() - 1);
  }

  /** Takes the next version, at the moment that it can no longer be lost. */
  public void committed(String author, String content) {
    writer(author).explain(content);
    versions.add(content);
  }

  /** A client's attempt to turn one whole content into another, apart from its edits. */
  public static final class Offer {
    private final String from;
    private final String to;
    private boolean taken;

    private Offer(String from, String to) {
      this.from = from;
      this.to = to;
    }

    public void acknowledged() {
      if (!taken) {
        throw new Violation("durability", "an acknowledged replacement is in no version");
      }
    }
  }

  /**
   * One client's edits. A position is a number of them that are done with. Edits that change
   * nothing make it uncertain, so all the possible positions are followed.
   */
  public final class Writer {
    private final String client;
    private final List<Made> edits = new ArrayList<>();
    private final List<Offer> offers = new ArrayList<>();

    /** The possible positions from each version on. */
    private final NavigableMap<Integer, NavigableSet<Integer>> positions = new TreeMap<>();

    /** Those of the newest that need no edit to have been dropped without an error. */
    private NavigableSet<Integer> honest = new TreeSet<>(List.of(0));

    private boolean mayLose;

    private Writer(String client) {
      this.client = client;
      positions.put(0, honest);
    }

    public void edited(String description, Edit edit, boolean joinedToPrevious) {
      edits.add(new Made(description, edit, joinedToPrevious));
    }

    public Offer offer(String from, String to) {
      Offer offer = new Offer(from, to);
      offers.add(offer);
      return offer;
    }

    /** Begins a commit, and gives what to run if it is acknowledged. */
    public Runnable commit() {
      int made = edits.size();
      return () -> {
        if (honest.ceiling(made) == null) {
          throw violation("durability", "was told of a commit that is in no version");
        }
        honest = honest.tailSet(made, true);
        positions.put(versions.size() - 1, positions.lastEntry().getValue().tailSet(made, true));
      };
    }

    /** From now on the client may drop uncommitted edits, provided that it reports an error. */
    public void sessionExpired() {
      mayLose = true;
    }

    public void reportedLoss() {
      honest = withDrops(positions.lastEntry().getValue());
      positions.put(versions.size() - 1, honest);
    }

    /**
     * Begins a refresh and a read, and gives the contents that they may have seen when they end.
     */
    public Supplier<Set<String>> read() {
      int oldest = versions.size() - 1;
      int made = edits.size();
      return () -> {
        Set<String> possible = new LinkedHashSet<>();
        for (int version = oldest; version < versions.size(); version++) {
          for (int start : withDrops(positions.floorEntry(version).getValue())) {
            replay(versions.get(version), start).tailMap(made).values().forEach(possible::addAll);
          }
        }
        return possible;
      };
    }

    private void explain(String content) {
      NavigableSet<Integer> next = reaching(content, withDrops(positions.lastEntry().getValue()));
      NavigableSet<Integer> nextHonest = reaching(content, honest);
      for (Offer offer : offers) {
        if (offer.from.equals(content()) && offer.to.equals(content)) {
          offer.taken = true;
          next.addAll(positions.lastEntry().getValue());
          nextHonest.addAll(honest);
        }
      }
      if (next.isEmpty()) {
        throw violation(
            "atomicity",
            "made version %d of %d bytes from one of %d, which no whole run of its edits explains"
                .formatted(versions.size(), content.length(), content().length()));
      }
      honest = nextHonest;
      positions.put(versions.size(), next);
    }

    private NavigableSet<Integer> reaching(String content, Set<Integer> starts) {
      NavigableSet<Integer> ends = new TreeSet<>();
      for (int start : starts) {
        replay(content(), start)
            .forEach(
                (end, contents) -> {
                  if (contents.contains(content)
                      && (end == edits.size() || !edits.get(end).joined())) {
                    ends.add(end);
                  }
                });
      }
      return ends;
    }

    /** The possible contents at each position from the start on. */
    private NavigableMap<Integer, List<String>> replay(String base, int start) {
      NavigableMap<Integer, List<String>> results = new TreeMap<>();
      List<String> contents = List.of(base);
      results.put(start, contents);
      for (int i = start; i < edits.size(); i++) {
        Edit edit = edits.get(i).edit();
        contents =
            contents.stream().flatMap(each -> edit.applyTo(each).stream()).distinct().toList();
        results.put(i + 1, contents);
      }
      return results;
    }

    private NavigableSet<Integer> withDrops(NavigableSet<Integer> starts) {
      return mayLose
          ? new TreeSet<>(IntStream.rangeClosed(starts.first(), edits.size()).boxed().toList())
          : starts;
    }

    private Violation violation(String property, String what) {
      List<String> open =
          edits.stream()
              .skip(positions.lastEntry().getValue().first())
              .map(Made::description)
              .toList();
      return new Violation(
          property, client + " " + what + "; its open edits of " + file + " are " + open);
    }
  }
}
