package org.coaresfs.namespace.client;

import static java.util.concurrent.CompletableFuture.failedFuture;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Limits;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.namespace.past.History;
import org.coaresfs.namespace.past.KeptVersion;
import org.coaresfs.namespace.past.Page;
import org.coaresfs.namespace.past.Tenure;
import org.coaresfs.namespace.wire.PastCommand;
import org.coaresfs.namespace.wire.PastQuery;
import org.coaresfs.namespace.wire.Query;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;

/** History, through the leader. */
record RemoteHistory(Operations operations) implements History {
  @Override
  public CompletableFuture<?> introduce(String host) {
    return operations.submit(new PastCommand.Introduce(host)).thenRun(operations::introduced);
  }

  @Override
  public CompletableFuture<?> keep(InodeId inode, long digest, Bytes genesis) {
    return operations.submit(new PastCommand.Keep(inode, digest, genesis));
  }

  @Override
  public CompletableFuture<Page<Tenure>> tenures(Place place, Bytes from) {
    return named(
        place.name(),
        Errno.ENAMETOOLONG,
        new PastQuery.Tenures(place, from),
        in -> Page.read(in, Tenure::read));
  }

  @Override
  public CompletableFuture<Page<Tenure>> names(InodeId directory, Bytes after) {
    return named(
        after,
        Errno.ENAMETOOLONG,
        new PastQuery.Names(directory, after),
        in -> Page.read(in, Tenure::read));
  }

  @Override
  public CompletableFuture<Page<KeptVersion>> versions(InodeId inode, Bytes from) {
    return operations.ask(
        new PastQuery.Versions(inode, from), false, in -> Page.read(in, KeptVersion::read));
  }

  @Override
  public CompletableFuture<Attributes> attributes(InodeId inode) {
    return operations.ask(new PastQuery.KeptAttributes(inode), false, Attributes::read);
  }

  @Override
  public CompletableFuture<Bytes> readLink(InodeId inode) {
    return operations.ask(
        new PastQuery.KeptLink(inode), false, in -> in.bytes(Limits.SYMLINK_BYTES));
  }

  @Override
  public CompletableFuture<Bytes> getXattr(InodeId inode, Bytes name) {
    return named(
        name,
        Errno.ERANGE,
        new PastQuery.KeptXattr(inode, name),
        in -> in.bytes(Limits.XATTR_VALUE_BYTES));
  }

  @Override
  public CompletableFuture<Page<KeptVersion>> allVersions(Bytes from) {
    return operations.ask(
        new PastQuery.AllVersions(from), true, in -> Page.read(in, KeptVersion::read));
  }

  @Override
  public CompletableFuture<List<InodeId>> keptAmong(List<InodeId> inodes) {
    return operations.ask(
        new PastQuery.KeptAmong(inodes), false, in -> in.list(Query.MAX_INODES, InodeId::read));
  }

  @Override
  public CompletableFuture<?> age() {
    return operations.submit(new PastCommand.Age());
  }

  @Override
  public CompletableFuture<?> forgetBelow(long entry) {
    return operations.submit(new PastCommand.ForgetBelow(entry));
  }

  private <T> CompletableFuture<T> named(
      Bytes name, Errno tooLong, PastQuery query, Function<Decoder, T> reader) {
    return name.length() > Limits.NAME_BYTES
        ? failedFuture(new ErrnoException(tooLong))
        : operations.ask(query, false, reader);
  }
}
