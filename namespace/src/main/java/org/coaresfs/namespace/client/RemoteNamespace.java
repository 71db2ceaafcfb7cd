package org.coaresfs.namespace.client;

import static java.util.concurrent.CompletableFuture.failedFuture;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.coaresfs.namespace.names.AttributeUpdate;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.Change;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Limits;
import org.coaresfs.namespace.names.Listing;
import org.coaresfs.namespace.names.Namespace;
import org.coaresfs.namespace.names.NewInode;
import org.coaresfs.namespace.names.Permit;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.namespace.names.RenameMode;
import org.coaresfs.namespace.names.XattrMode;
import org.coaresfs.namespace.wire.Command;
import org.coaresfs.namespace.wire.PastCommand;
import org.coaresfs.namespace.wire.Query;
import org.coaresfs.namespace.wire.Summary;
import org.coaresfs.protocol.codec.Bytes;

/**
 * The namespace, through the leader. What breaks a limit is refused here, since it could not be
 * sent.
 */
record RemoteNamespace(Operations operations, Permit permit, long process) implements Namespace {
  private interface Check {
    void run() throws ErrnoException;
  }

  @Override
  public Namespace under(Permit other) {
    return new RemoteNamespace(operations, other, process);
  }

  @Override
  public Namespace forProcess(long other) {
    return new RemoteNamespace(operations, permit, other);
  }

  @Override
  public CompletableFuture<Attributes> lookup(Place place) {
    return checked(
        () -> Limits.checkName(place.name()),
        () -> operations.ask(new Query.Lookup(place), Attributes::read));
  }

  @Override
  public CompletableFuture<Attributes> attributes(InodeId inode) {
    return operations.ask(new Query.GetAttributes(inode), Attributes::read);
  }

  @Override
  public CompletableFuture<Bytes> readLink(InodeId inode) {
    return operations.ask(new Query.ReadLink(inode), in -> in.bytes(Limits.SYMLINK_BYTES));
  }

  @Override
  public CompletableFuture<Listing> list(InodeId directory, long after, int limit) {
    return operations.ask(
        new Query.ListDirectory(
            directory, Math.max(0, after), Math.max(1, Math.min(limit, Limits.PAGE_ENTRIES))),
        Listing::read);
  }

  @Override
  public CompletableFuture<Change> create(Place place, NewInode inode, boolean exclusive) {
    return inode.target().length() > Limits.SYMLINK_BYTES
        ? failedFuture(new ErrnoException(Errno.ENAMETOOLONG))
        : change(new Command.Create(place, inode, exclusive), () -> Limits.checkName(place.name()));
  }

  @Override
  public CompletableFuture<Change> link(InodeId inode, Place place) {
    return change(new Command.Link(inode, place), () -> Limits.checkName(place.name()));
  }

  @Override
  public CompletableFuture<Change> unlink(Place place) {
    return change(removal(place, false), () -> Limits.checkName(place.name()));
  }

  @Override
  public CompletableFuture<Change> removeDirectory(Place place) {
    return change(removal(place, true), () -> Limits.checkName(place.name()));
  }

  @Override
  public CompletableFuture<Change> rename(
      Place from, Place to, RenameMode mode, Optional<InodeId> expected) {
    return change(
        new Command.Rename(from, to, mode, expected),
        () -> {
          Limits.checkName(from.name());
          Limits.checkName(to.name());
        });
  }

  @Override
  public CompletableFuture<Change> update(InodeId inode, AttributeUpdate update) {
    return operations.submit(new Command.Update(inode, update), permit, Change::read);
  }

  @Override
  public CompletableFuture<Bytes> getXattr(InodeId inode, Bytes name) {
    return checked(
        () -> Limits.checkXattr(name, Bytes.EMPTY),
        () ->
            operations.ask(
                new Query.GetXattr(inode, name), in -> in.bytes(Limits.XATTR_VALUE_BYTES)));
  }

  @Override
  public CompletableFuture<Change> setXattr(
      InodeId inode, Bytes name, Bytes value, XattrMode mode) {
    return change(
        new Command.SetXattr(inode, name, value, mode), () -> Limits.checkXattr(name, value));
  }

  @Override
  public CompletableFuture<Change> removeXattr(InodeId inode, Bytes name) {
    return change(new Command.RemoveXattr(inode, name), () -> Limits.checkXattr(name, Bytes.EMPTY));
  }

  @Override
  public CompletableFuture<Long> inodeCount() {
    return operations.ask(new Query.Summarise(), Summary::read).thenApply(Summary::inodes);
  }

  private Command removal(Place place, boolean directory) {
    return process > 0 && operations.isIntroduced()
        ? new Command.OnPast(new PastCommand.RemoveFor(process, place, directory))
        : new Command.Remove(place, directory);
  }

  private CompletableFuture<Change> change(Command command, Check check) {
    return checked(check, () -> operations.submit(command, permit, Change::read));
  }

  private static <T> CompletableFuture<T> checked(
      Check check, Supplier<CompletableFuture<T>> call) {
    try {
      check.run();
    } catch (ErrnoException e) {
      return failedFuture(e);
    }
    return call.get();
  }
}
