package org.coaresfs.filesystem;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.LongPredicate;
import org.coaresfs.fragmentation.content.ContentStat;
import org.coaresfs.namespace.names.Access;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.Change;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.FileType;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Namespace;
import org.coaresfs.namespace.names.NewInode;
import org.coaresfs.namespace.names.Permit;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.protocol.codec.Bytes;

/** The file system of a volume. A call costs at most one Raft commit. Thread-safe. */
final class VolumeFileSystem implements FileSystem {
  private final Client client;
  private final SpaceGauge space;
  private final AttributeCache cache;
  private final Stats stats;
  private final OpenInodes open;
  private final AttributeWriter attributes;
  private final Xattrs xattrs;
  private final NameHints hints = new NameHints();

  VolumeFileSystem(Client client, SpaceGauge space) {
    this.client = client;
    this.space = space;
    this.cache = new AttributeCache(client);
    this.stats = new Stats(client.contents());
    this.open = new OpenInodes(client, cache);
    this.attributes = new AttributeWriter(client, cache);
    this.xattrs = new Xattrs(client, cache, open);
  }

  @Override
  public Stat lookup(long parent, Bytes name) throws IOException {
    return stats.of(find(place(parent, name)));
  }

  @Override
  public Stat stat(long inode) throws IOException {
    return stat(inode, cache.get(new InodeId(inode), MAX_AGE));
  }

  @Override
  public Stat revalidate(long inode) throws IOException {
    return stat(inode, cache.fetch(new InodeId(inode)));
  }

  @Override
  public List<Long> cacheTokens(List<Long> inodes) throws IOException {
    return stats.content(inodes).stream().map(ContentStat::cacheToken).toList();
  }

  /** Nothing here depends on the caller's references: the caches have bounds of their own. */
  @Override
  public void forget(long inode) {}

  @Override
  public RemovedInodes keepRemoved(LongPredicate inUse) {
    return new RemovedInodes(client, cache, inUse);
  }

  @Override
  public void admitChange(Caller caller) throws IOException {
    client.admit(caller);
  }

  @Override
  public void admitWrite(Caller caller, FileHandle file) throws IOException {
    client.admit(caller, file.content());
  }

  @Override
  public Stat make(Caller caller, long parent, Bytes name, int mode, long device)
      throws IOException {
    Permit permit = client.permit(caller);
    NewInode inode = new NewInode(FileType.ofMode(mode), owned(caller, mode), device, Bytes.EMPTY);
    return stats.of(make(permit, place(parent, name), inode));
  }

  @Override
  public Stat symlink(Caller caller, long parent, Bytes name, Bytes target) throws IOException {
    Permit permit = client.permit(caller);
    NewInode inode = new NewInode(FileType.SYMLINK, owned(caller, 0777), 0, target);
    return stats.of(make(permit, place(parent, name), inode));
  }

  @Override
  public Bytes readlink(long inode) throws IOException {
    return client.answer(client.namespace().readLink(new InodeId(inode)));
  }

  @Override
  public Stat link(Caller caller, long inode, long parent, Bytes name) throws IOException {
    Permit permit = client.permit(caller);
    return stats.of(
        change(names -> names.under(permit).link(new InodeId(inode), place(parent, name))));
  }

  @Override
  public void unlink(Caller caller, long parent, Bytes name) throws IOException {
    Permit permit = client.permit(caller);
    hints.take(place(parent, name));
    long process = client.history().processOf(caller);
    open.discardIfGone(
        change(names -> names.under(permit).forProcess(process).unlink(place(parent, name))));
  }

  @Override
  public void rmdir(Caller caller, long parent, Bytes name) throws IOException {
    Permit permit = client.permit(caller);
    long process = client.history().processOf(caller);
    change(names -> names.under(permit).forProcess(process).removeDirectory(place(parent, name)));
  }

  @Override
  public Rename.Moved rename(Caller caller, Rename rename) throws IOException {
    Permit permit = client.permit(caller);
    Place from = place(rename.parent(), rename.name());
    Place to = place(rename.newParent(), rename.newName());
    Optional<InodeId> expected = rename.expectedTarget().stream().mapToObj(InodeId::new).findAny();
    commitIfBeingWritten(from);
    hints.take(from);
    hints.take(to);
    CompletableFuture<Change> call =
        cache.change(names -> names.under(permit).rename(from, to, rename.mode(), expected));
    Change change = expected.isPresent() ? client.await(call) : client.answer(call);
    change.others().forEach(open::discardIfGone);
    return new Rename.Moved(change.subject().id().value(), change.subject().nameVersion());
  }

  @Override
  public Stat setAttributes(Caller caller, long inode, AttributeChanges changes)
      throws IOException {
    client.admit(caller);
    InodeId id = new InodeId(inode);
    if (!Stats.isRegular(client.answer(cache.get(id, Stats.ANY_AGE)))) {
      if (changes.size().isPresent()) {
        throw new ErrnoException(Errno.EINVAL);
      }
      return stats.of(attributes.apply(caller, id, changes));
    }
    SharedFile file = open.acquireFile(id);
    try {
      client.admit(caller, file.content());
      if (changes.size().isPresent()) {
        file.content().beginSave();
      }
      attributes.apply(caller, id, file.content(), changes);
      if (changes.size().isPresent() || (changes.setsTimes() && !file.hasWriter())) {
        file.commitOrGiveUp();
      }
      return stats.of(client.answer(cache.get(id, MAX_AGE)));
    } finally {
      open.release(id);
    }
  }

  @Override
  public FileHandle open(Caller caller, long inode, OpenMode access, Admission admission)
      throws IOException {
    SharedFile file = open.acquireFile(new InodeId(inode));
    try {
      CompletableFuture<Attributes> named = cache.fetch(file.inode());
      file.content().refresh();
      Attributes current = client.answer(named);
      if (!Stats.isRegular(current)) {
        throw new ErrnoException(current.isDirectory() ? Errno.EISDIR : Errno.EINVAL);
      }
      client.fence(caller, file.content());
      admission.check(file.stat(Stats.ANY_AGE));
      if (access.truncate()) {
        client.admit(caller, file.content());
        file.content().resize(0);
      }
      return handle(caller, file, access);
    } catch (IOException | RuntimeException e) {
      open.release(file.inode());
      throw e;
    }
  }

  @Override
  public FileHandle create(Caller caller, long parent, Bytes name, int mode, OpenMode access)
      throws IOException {
    Permit permit = client.permit(caller);
    long began = client.scheduler().nanoTime();
    Attributes made =
        make(permit, place(parent, name), NewInode.of(FileType.REGULAR, owned(caller, mode)));
    SharedFile file = open.acquireFile(made.id());
    cache.learn(made, began);
    if (access.truncate()) {
      file.content().expectWholeContent();
    }
    return handle(caller, file, access);
  }

  @Override
  public DirectoryHandle openDirectory(long inode, Admission admission) throws IOException {
    InodeId id = new InodeId(inode);
    open.acquire(id);
    try {
      Attributes current = client.answer(cache.fetch(id));
      if (!current.isDirectory()) {
        throw new ErrnoException(Errno.ENOTDIR);
      }
      admission.check(stats.of(current));
      return new OpenDirectory(client, cache, stats, open, id);
    } catch (IOException | RuntimeException e) {
      open.release(id);
      throw e;
    }
  }

  @Override
  public ExtendedAttributes extendedAttributes() {
    return xattrs;
  }

  @Override
  public Space space() throws IOException {
    return client.await(space.read());
  }

  Optional<Bytes> recentName(long inode) {
    return hints.placeOf(new InodeId(inode)).map(Place::name);
  }

  /** Reads the content's attributes while the namespace's are on their way. */
  private Stat stat(long inode, CompletableFuture<Attributes> named) throws IOException {
    if (!named.isDone() && cache.known(new InodeId(inode)).filter(Stats::isRegular).isPresent()) {
      stats.content(inode);
    }
    return stats.of(client.answer(named));
  }

  private Attributes find(Place place) throws IOException {
    long began = client.scheduler().nanoTime();
    CompletableFuture<Attributes> named = client.namespace().lookup(place);
    Optional<InodeId> likely = hints.take(place);
    if (likely.isPresent()) {
      stats.content(likely.get().value());
    }
    Attributes found = cache.learn(client.answer(named), began);
    hints.note(place, found);
    return found;
  }

  private Attributes make(Permit permit, Place place, NewInode inode) throws IOException {
    Attributes made = change(names -> names.under(permit).create(place, inode, true));
    if (Stats.isRegular(made)) {
      client.contents().create(made.id().value()).close();
      hints.note(place, made);
    }
    return made;
  }

  private Attributes change(Function<Namespace, CompletableFuture<Change>> call)
      throws IOException {
    return client.answer(cache.change(call)).subject();
  }

  /** A program that renames before it closes must not put an empty file in the old one's place. */
  private void commitIfBeingWritten(Place place) throws IOException {
    List<SharedFile> written =
        open.files().stream().filter(SharedFile::hasUnflushedWrites).toList();
    InodeId moving =
        written.isEmpty() ? InodeId.NONE : client.answer(client.namespace().lookup(place)).id();
    for (SharedFile file : written) {
      if (file.inode().equals(moving)) {
        file.commit();
        file.checkUnflushedWrites();
      }
    }
  }

  private FileHandle handle(Caller opener, SharedFile file, OpenMode access) {
    OpenHandle handle = new OpenHandle(file, open, attributes, client, opener, access);
    file.add(handle);
    return handle;
  }

  private static Access owned(Caller caller, int mode) {
    return new Access(mode, caller.uid(), caller.gid());
  }

  private static Place place(long parent, Bytes name) {
    return new Place(new InodeId(parent), name);
  }
}
