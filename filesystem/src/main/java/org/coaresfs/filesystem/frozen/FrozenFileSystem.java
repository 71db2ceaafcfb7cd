package org.coaresfs.filesystem.frozen;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.LongPredicate;
import org.coaresfs.filesystem.AttributeChanges;
import org.coaresfs.filesystem.Caller;
import org.coaresfs.filesystem.DirectoryHandle;
import org.coaresfs.filesystem.ExtendedAttributes;
import org.coaresfs.filesystem.FileHandle;
import org.coaresfs.filesystem.FileSystem;
import org.coaresfs.filesystem.OpenMode;
import org.coaresfs.filesystem.RemovedInodes;
import org.coaresfs.filesystem.Rename;
import org.coaresfs.filesystem.Space;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.filesystem.past.Past;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.Limits;
import org.coaresfs.namespace.names.XattrMode;
import org.coaresfs.protocol.codec.Bytes;

/**
 * A file system with the past beside it: {@code .coaresfs} in the mounted directory, and {@link
 * Question}s in every one. No frozen inode's number reaches the file system below. Thread-safe.
 */
public final class FrozenFileSystem implements FileSystem, ExtendedAttributes {
  private final FileSystem live;
  private final long root;
  private final Top top;
  private final Answers answers;
  private final Nodes nodes = new Nodes();

  /** For a mount of the directory {@code root}. */
  public FrozenFileSystem(FileSystem live, Past past, long root) {
    this.live = live;
    this.root = root;
    this.top = new Top(root, new Snapshots(past, root));
    this.answers = new Answers(past, root);
  }

  @Override
  public Stat lookup(long parent, Bytes name) throws IOException {
    if (!Numbers.isFrozen(parent)) {
      return live.lookup(parent, name);
    }
    Limits.checkName(name);
    Node child =
        node(parent).child(name.compact()).orElseThrow(() -> new ErrnoException(Errno.ENOENT));
    // An inquiry that is under way keeps what it has found.
    Optional<Node> known = nodes.find(child.stat().inode()).filter(Inquiry.class::isInstance);
    return nodes.add(known.orElse(child)).stat();
  }

  @Override
  public Stat lookup(Caller caller, long parent, Bytes name) throws IOException {
    if (name.length() > Limits.NAME_BYTES && !Numbers.isFrozen(parent)) {
      Question question =
          Question.of(name).orElseThrow(() -> new ErrnoException(Errno.ENAMETOOLONG));
      Node asked = Inquiry.begin(answers, caller, parent, question);
      return nodes.add(nodes.find(asked.stat().inode()).orElse(asked)).stat();
    }
    try {
      return lookup(parent, name);
    } catch (ErrnoException e) {
      if (e.errno() == Errno.ENOENT && parent == root && name.equals(Top.NAME)) {
        return top.stat();
      }
      throw e;
    }
  }

  @Override
  public Stat stat(long inode) throws IOException {
    return Numbers.isFrozen(inode) ? node(inode).stat() : live.stat(inode);
  }

  @Override
  public Stat revalidate(long inode) throws IOException {
    return Numbers.isFrozen(inode) ? node(inode).stat() : live.revalidate(inode);
  }

  @Override
  public List<Long> cacheTokens(List<Long> inodes) throws IOException {
    Iterator<Long> ofLive =
        live.cacheTokens(inodes.stream().filter(inode -> !Numbers.isFrozen(inode)).toList())
            .iterator();
    List<Long> tokens = new ArrayList<>();
    for (long inode : inodes) {
      // One that is not known has been closed meanwhile, and may as well lose its pages.
      tokens.add(
          Numbers.isFrozen(inode)
              ? nodes.find(inode).map(node -> node.stat().cacheToken()).orElse(-1L)
              : ofLive.next());
    }
    return tokens;
  }

  @Override
  public void forget(long inode) {
    if (!Numbers.isFrozen(inode)) {
      live.forget(inode);
    }
  }

  @Override
  public RemovedInodes keepRemoved(LongPredicate inUse) {
    return live.keepRemoved(inUse);
  }

  @Override
  public void admitChange(Caller caller) throws IOException {
    live.admitChange(caller);
  }

  @Override
  public void admitWrite(Caller caller, FileHandle file) throws IOException {
    changing(file.inode()).admitWrite(caller, file);
  }

  @Override
  public Stat make(Caller caller, long parent, Bytes name, int mode, long device)
      throws IOException {
    return changing(parent).make(caller, parent, name, mode, device);
  }

  @Override
  public Stat symlink(Caller caller, long parent, Bytes name, Bytes target) throws IOException {
    return changing(parent).symlink(caller, parent, name, target);
  }

  @Override
  public Bytes readlink(long inode) throws IOException {
    return Numbers.isFrozen(inode) ? node(inode).readLink() : live.readlink(inode);
  }

  /** Told EXDEV, as for any other read-only file system, programs copy the file instead. */
  @Override
  public Stat link(Caller caller, long inode, long parent, Bytes name) throws IOException {
    if (Numbers.isFrozen(inode) && !Numbers.isFrozen(parent)) {
      throw new ErrnoException(Errno.EXDEV);
    }
    return changing(parent).link(caller, inode, parent, name);
  }

  @Override
  public void unlink(Caller caller, long parent, Bytes name) throws IOException {
    changing(parent).unlink(caller, parent, name);
  }

  @Override
  public void rmdir(Caller caller, long parent, Bytes name) throws IOException {
    checkNotTop(parent, name);
    changing(parent).rmdir(caller, parent, name);
  }

  @Override
  public Rename.Moved rename(Caller caller, Rename rename) throws IOException {
    changing(rename.newParent());
    checkNotTop(rename.parent(), rename.name());
    return changing(rename.parent()).rename(caller, rename);
  }

  @Override
  public Stat setAttributes(Caller caller, long inode, AttributeChanges changes)
      throws IOException {
    return changing(inode).setAttributes(caller, inode, changes);
  }

  @Override
  public FileHandle open(Caller caller, long inode, OpenMode access, Admission admission)
      throws IOException {
    if (access.changes() || !Numbers.isFrozen(inode)) {
      return changing(inode).open(caller, inode, access, admission);
    }
    FrozenFile.Opened opened = node(inode).open();
    admission.check(nodes.add(opened.node()).stat());
    return new FrozenFile(opened.node().stat(), opened.content(), nodes.pin(opened.node()));
  }

  @Override
  public FileHandle create(Caller caller, long parent, Bytes name, int mode, OpenMode access)
      throws IOException {
    return changing(parent).create(caller, parent, name, mode, access);
  }

  @Override
  public DirectoryHandle openDirectory(long inode, Admission admission) throws IOException {
    if (!Numbers.isFrozen(inode)) {
      return live.openDirectory(inode, admission);
    }
    Node directory = node(inode);
    if (!directory.stat().isDirectory()) {
      throw new ErrnoException(Errno.ENOTDIR);
    }
    admission.check(directory.stat());
    return new FrozenDirectory(directory, nodes);
  }

  @Override
  public ExtendedAttributes extendedAttributes() {
    return this;
  }

  @Override
  public Bytes get(long inode, Bytes name) throws IOException {
    return Numbers.isFrozen(inode)
        ? node(inode).xattr(name)
        : live.extendedAttributes().get(inode, name);
  }

  @Override
  public List<Bytes> list(long inode) throws IOException {
    return Numbers.isFrozen(inode)
        ? node(inode).xattrNames()
        : live.extendedAttributes().list(inode);
  }

  @Override
  public void set(Caller caller, long inode, Bytes name, Bytes value, XattrMode condition)
      throws IOException {
    changing(inode).extendedAttributes().set(caller, inode, name, value, condition);
  }

  @Override
  public void remove(Caller caller, long inode, Bytes name) throws IOException {
    changing(inode).extendedAttributes().remove(caller, inode, name);
  }

  @Override
  public Space space() throws IOException {
    return live.space();
  }

  private FileSystem changing(long inode) throws ErrnoException {
    if (Numbers.isFrozen(inode)) {
      throw new ErrnoException(Errno.EROFS);
    }
    return live;
  }

  private void checkNotTop(long parent, Bytes name) throws IOException {
    if (parent == root && name.equals(Top.NAME)) {
      try {
        live.lookup(parent, name);
      } catch (ErrnoException e) {
        throw e.errno() == Errno.ENOENT ? new ErrnoException(Errno.EROFS) : e;
      }
    }
  }

  private Node node(long number) throws IOException {
    if (number == Numbers.TOP || number == Numbers.SNAPSHOTS) {
      return number == Numbers.TOP ? top : top.snapshots();
    }
    Optional<Node> node = nodes.find(number);
    if (node.isEmpty() && !Numbers.isHashed(number)) {
      node = top.snapshots().find(number).map(nodes::add);
    }
    return node.orElseThrow(() -> new ErrnoException(Errno.ESTALE));
  }
}
