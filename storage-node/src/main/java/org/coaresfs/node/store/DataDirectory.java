package org.coaresfs.node.store;

import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.coaresfs.protocol.NodeId;

/** A locked directory with a node's identity and all of its stores. */
public final class DataDirectory implements Closeable {
  private static final String IDENTITY = "identity";

  /** Written first and renamed last, so that a creation that was cut short is known for one. */
  private static final String UNFINISHED = "identity.new";

  private static final String JOURNAL = "journal";
  private static final String INDEX = "index";
  private static final String BLOCKS = "blocks";
  private static final String CONSENSUS = "consensus";
  private static final List<String> STORES = List.of(JOURNAL, INDEX, BLOCKS, CONSENSUS);
  private static final Set<String> HARMLESS = Set.of("lost+found", DirectoryLock.FILE);

  private final Path root;
  private final DirectoryLock lock;
  private final Identity identity;
  private final List<Path> createdFolders;
  private final boolean fresh;

  private DataDirectory(
      Path root, DirectoryLock lock, Identity identity, List<Path> createdFolders, boolean fresh) {
    this.root = root;
    this.lock = lock;
    this.identity = identity;
    this.createdFolders = createdFolders;
    this.fresh = fresh;
  }

  /** Opens a node's directory, or makes one of a missing or empty directory. */
  public static DataDirectory open(Path path) throws IOException {
    Path root = path.toAbsolutePath();
    try {
      requireOursOrEmpty(root);
      List<Path> createdFolders = createFolders(root);
      DirectoryLock lock = DirectoryLock.take(root);
      boolean fresh = Files.notExists(root.resolve(IDENTITY));
      try {
        return new DataDirectory(
            root, lock, fresh ? create(root) : verify(root), createdFolders, fresh);
      } catch (IOException e) {
        try (lock) {
          if (fresh && lock.isAt(root)) {
            erase(root, createdFolders);
          }
        }
        throw e;
      }
    } catch (RefusedException e) {
      throw e;
    } catch (IOException e) {
      String why = e instanceof AccessDeniedException ? "permission denied" : e.getMessage();
      throw new IOException(
          "cannot use the data directory "
              + root
              + " ("
              + why
              + "); choose one that this user can write, on a disk with free space",
          e);
    }
  }

  private static void requireOursOrEmpty(Path root) throws IOException {
    if (!Files.exists(root)) {
      return;
    }
    if (!Files.isDirectory(root)) {
      throw new RefusedException(root + " is not a directory; choose an empty or new directory");
    }
    List<String> names;
    try (Stream<Path> entries = Files.list(root)) {
      names =
          entries
              .map(entry -> entry.getFileName().toString())
              .filter(name -> !HARMLESS.contains(name))
              .limit(100)
              .toList();
    }
    if (Files.exists(root.resolve(IDENTITY))
        || names.isEmpty()
        || (names.contains(UNFINISHED)
            && names.stream().allMatch(name -> name.equals(UNFINISHED) || STORES.contains(name)))) {
      return;
    }
    throw names.containsAll(STORES)
        ? RefusedException.damaged(root, "its identity file is missing")
        : new RefusedException(
            root + " holds files that are not a node's; choose an empty or new directory");
  }

  /** Returns the folders that it made, innermost first. */
  private static List<Path> createFolders(Path root) throws IOException {
    List<Path> missing = new ArrayList<>();
    for (Path folder = root; folder != null && !Files.exists(folder); folder = folder.getParent()) {
      missing.add(folder);
    }
    Files.createDirectories(root);
    for (Path folder : missing) {
      Disk.syncDirectory(requireNonNull(folder.getParent()));
    }
    return missing;
  }

  private static Identity create(Path root) throws IOException {
    Identity identity = Identity.random();
    identity.write(root.resolve(UNFINISHED));
    Disk.syncDirectory(root);
    deleteStores(root);
    for (String folder : List.of(INDEX, BLOCKS, CONSENSUS)) {
      createPrivate(root.resolve(folder));
    }
    JournalFile.create(root.resolve(JOURNAL));
    Index.create(root.resolve(INDEX));
    Disk.syncDirectory(root);
    Files.move(root.resolve(UNFINISHED), root.resolve(IDENTITY), StandardCopyOption.ATOMIC_MOVE);
    Disk.syncDirectory(root);
    return identity;
  }

  /** Users' files are in these, whatever their modes in the volume. */
  private static void createPrivate(Path folder) throws IOException {
    Files.createDirectory(
        folder, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
  }

  private static Identity verify(Path root) throws IOException {
    Identity identity = Identity.read(root.resolve(IDENTITY));
    for (String part : List.of(JOURNAL, INDEX + "/CURRENT", BLOCKS)) {
      if (Files.notExists(root.resolve(part))) {
        throw RefusedException.damaged(root, part + " is missing");
      }
    }
    // The other voters have what was in it.
    if (Files.notExists(root.resolve(CONSENSUS))) {
      createPrivate(root.resolve(CONSENSUS));
      Disk.syncDirectory(root);
    }
    return identity;
  }

  /**
   * Undoes the creation of a directory whose node then could not start. Others stay as they are.
   */
  public void discardIfFresh() throws IOException {
    if (fresh && isInPlace()) {
      Files.move(root.resolve(IDENTITY), root.resolve(UNFINISHED));
      erase(root, createdFolders);
    }
  }

  private static void erase(Path root, List<Path> createdFolders) throws IOException {
    Files.deleteIfExists(root.resolve(Space.BALLAST));
    deleteStores(root);
    Files.deleteIfExists(root.resolve(UNFINISHED));
    Files.deleteIfExists(root.resolve(DirectoryLock.FILE));
    for (Path folder : createdFolders) {
      if (isEmpty(folder)) {
        Files.delete(folder);
      }
    }
  }

  private static void deleteStores(Path root) throws IOException {
    if (Files.exists(root.resolve(IDENTITY))) {
      throw new RefusedException(
          "a node's disk was mounted on " + root + " during the start; start the node again");
    }
    for (String store : STORES) {
      if (Files.exists(root.resolve(store))) {
        try (Stream<Path> tree = Files.walk(root.resolve(store))) {
          for (Path entry : tree.sorted(Comparator.reverseOrder()).toList()) {
            Files.delete(entry);
          }
        }
      }
    }
  }

  private static boolean isEmpty(Path folder) throws IOException {
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.findAny().isEmpty();
    }
  }

  /** The error for a node that has lost part of what it stored here. */
  public IOException damaged(String why) {
    return RefusedException.damaged(root, why);
  }

  /** False once another directory has taken its path, as when a disk is mounted over it. */
  boolean isInPlace() {
    return lock.isAt(root);
  }

  /** The size of the Raft files, which grows while a snapshot arrives. */
  public long consensusBytes() throws IOException {
    try (Stream<Path> tree = Files.walk(consensus())) {
      return tree.mapToLong(path -> path.toFile().length()).sum();
    } catch (UncheckedIOException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  public NodeId node() {
    return identity.node();
  }

  public Path root() {
    return root;
  }

  public Path consensus() {
    return root.resolve(CONSENSUS);
  }

  public Path adminSocket() {
    return root.resolve("admin.sock");
  }

  Path index() {
    return root.resolve(INDEX);
  }

  Path blocks() {
    return root.resolve(BLOCKS);
  }

  JournalFile openJournal(Disk disk) throws IOException {
    return new JournalFile(root.resolve(JOURNAL), identity.salt(), disk);
  }

  @Override
  public void close() throws IOException {
    lock.close();
  }
}
