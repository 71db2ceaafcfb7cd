package org.coaresfs.namespace.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coaresfs.namespace.testing.Calls.DIRECTORY;
import static org.coaresfs.namespace.testing.Calls.FILE;
import static org.coaresfs.namespace.testing.Calls.at;
import static org.coaresfs.namespace.testing.Calls.refusal;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.Change;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Listing;
import org.coaresfs.namespace.names.Namespace;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.namespace.names.RenameMode;
import org.coaresfs.namespace.testing.LocalGroup;
import org.coaresfs.namespace.testing.MemoryStore;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Random calls on few names, against {@link TreeModel}. */
class TreeModelTest {
  private interface Expected {
    void apply() throws ErrnoException;
  }

  private final MemoryStore store = new MemoryStore();
  private final TreeModel model = new TreeModel();

  /** What a client knows that reads nothing but the replies to its own changes. */
  private final Map<InodeId, Attributes> cached = new HashMap<>();

  private LocalGroup group;
  private Namespace names;
  private Random random;

  static LongStream seeds() {
    return LongStream.range(0, 150);
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void theTreeIsWhatPosixSays(long seed) throws IOException {
    random = new Random(seed);
    group = new LocalGroup(store);
    names = group.client.namespace();
    cached.put(InodeId.ROOT, names.attributes(InodeId.ROOT).join());
    for (int step = 0; step < 150; step++) {
      group.now = group.now.plusNanos(1);
      step();
    }
    model.inodes.forEach(this::check);

    List<Place> left = new ArrayList<>(model.names.keySet());
    while (!left.isEmpty()) {
      left.removeIf(
          place ->
              refusal(names.unlink(place)).isEmpty()
                  || refusal(names.removeDirectory(place)).isEmpty());
    }
    group.pass(Duration.ofHours(2));
    assertThat(store.tables()).isEqualTo("IMV");
    assertThat(names.inodeCount().join()).isEqualTo(1);
  }

  private void step() {
    Place place = place();
    Place other = place();
    InodeId inode = any(model.inodes);
    RenameMode mode = any(List.of(RenameMode.values()));
    boolean directory = random.nextBoolean();
    switch (random.nextInt(8)) {
      case 0, 1 -> {
        CompletableFuture<Change> call = names.create(place, directory ? DIRECTORY : FILE, true);
        expect(
            call,
            () -> {
              model.checkFree(place);
              InodeId made = call.join().subject().id();
              assertThat(made).isNotIn(model.inodes);
              model.add(place, made, directory);
            });
      }
      case 2 -> expect(names.link(inode, place), () -> model.link(inode, place));
      case 3 ->
          expect(
              directory ? names.removeDirectory(place) : names.unlink(place),
              () -> model.remove(place, directory));
      default ->
          expect(
              names.rename(place, other, mode, Optional.empty()),
              () -> model.rename(place, other, mode));
    }
  }

  private void expect(CompletableFuture<Change> call, Expected expected) {
    Map<InodeId, Set<Place>> namesBefore = new HashMap<>();
    model.inodes.forEach(inode -> namesBefore.put(inode, Set.copyOf(model.namesOf(inode))));
    try {
      expected.apply();
    } catch (ErrnoException e) {
      assertThat(refusal(call)).contains(e.errno());
      return;
    }
    List<Attributes> changed = new ArrayList<>(call.join().others());
    changed.add(call.join().subject());
    for (Attributes after : changed) {
      Attributes before = cached.put(after.id(), after);
      if (before != null && !before.equals(after)) {
        boolean renamed =
            !Set.copyOf(model.namesOf(after.id())).equals(namesBefore.get(after.id()));
        assertThat(after.nameVersion()).isEqualTo(before.nameVersion() + (renamed ? 1 : 0));
        assertThat(after.version()).isGreaterThan(before.version());
        assertThat(after.times().changed()).isEqualTo(group.now);
        assertThat(after.times().modified())
            .isEqualTo(renamed ? before.times().modified() : group.now);
      }
      check(after.id());
    }
  }

  private void check(InodeId inode) {
    Attributes attributes = names.attributes(inode).join();
    assertThat(attributes).isEqualTo(cached.get(inode));
    assertThat(attributes.links()).isEqualTo(model.links(inode));
    Optional<Bytes> path = group.client.pathOf(inode).join();
    assertThat(path.map(this::resolve)).isEqualTo(Optional.of(inode).filter(model::isLinked));
    if (attributes.isDirectory() && model.isLinked(inode)) {
      List<Listing.Entry> listed = names.list(inode, 0, 100).join().entries();
      assertThat(listed.stream().map(entry -> new Place(inode, entry.name())))
          .containsExactlyInAnyOrderElementsOf(model.entries(inode));
      assertThat(listed)
          .allMatch(e -> e.attributes().id().equals(model.names.get(new Place(inode, e.name()))));
      assertThat(attributes.size()).isEqualTo(listed.size());
      model
          .namesOf(inode)
          .forEach(place -> assertThat(attributes.parent()).isEqualTo(place.directory()));
    }
  }

  private InodeId resolve(Bytes path) {
    InodeId inode = InodeId.ROOT;
    for (String name : path.toUtf8().split("/")) {
      inode = name.isEmpty() ? inode : names.lookup(at(inode, name)).join().id();
    }
    return inode;
  }

  private Place place() {
    if (!model.names.isEmpty() && random.nextBoolean()) {
      return any(List.copyOf(model.names.keySet()));
    }
    return at(
        any(random.nextInt(10) == 0 ? model.inodes : model.directories),
        any(List.of("a", "b", "ab")));
  }

  private <T> T any(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
