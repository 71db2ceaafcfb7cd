package org.coaresfs.filesystem;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Permit;
import org.coaresfs.namespace.names.XattrMode;
import org.coaresfs.protocol.codec.Bytes;

/** Extended attributes. Their names come with an inode's attributes, so most answers are cached. */
record Xattrs(Client client, AttributeCache cache, OpenInodes open) implements ExtendedAttributes {
  /** No cache of the kernel's adds to this. */
  private static final Duration MAX_AGE = Duration.ofMillis(900);

  /** The kernel asks for it before every write, and writes must not wait for the namespace. */
  private static final Bytes CAPABILITY = Bytes.utf8("security.capability");

  @Override
  public Bytes get(long inode, Bytes name) throws IOException {
    InodeId id = new InodeId(inode);
    Duration maxAge = name.equals(CAPABILITY) && open.isOpen(id) ? Stats.ANY_AGE : MAX_AGE;
    if (!names(id, maxAge).contains(name)) {
      throw new ErrnoException(Errno.ENODATA);
    }
    return client.answer(client.namespace().getXattr(id, name));
  }

  @Override
  public List<Bytes> list(long inode) throws IOException {
    return names(new InodeId(inode), MAX_AGE);
  }

  @Override
  public void set(Caller caller, long inode, Bytes name, Bytes value, XattrMode condition)
      throws IOException {
    Permit permit = client.permit(caller);
    client.answer(
        cache.change(
            names -> names.under(permit).setXattr(new InodeId(inode), name, value, condition)));
  }

  @Override
  public void remove(Caller caller, long inode, Bytes name) throws IOException {
    Permit permit = client.permit(caller);
    client.answer(cache.change(names -> names.under(permit).removeXattr(new InodeId(inode), name)));
  }

  private List<Bytes> names(InodeId inode, Duration maxAge) throws IOException {
    Attributes attributes = client.answer(cache.get(inode, maxAge));
    AttributeCache.checkNotGone(attributes);
    return attributes.xattrNames();
  }
}
