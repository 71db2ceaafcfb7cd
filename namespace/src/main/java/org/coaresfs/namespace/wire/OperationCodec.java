package org.coaresfs.namespace.wire;

import java.util.List;
import org.coaresfs.namespace.names.Access;
import org.coaresfs.namespace.names.AttributeUpdate;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Limits;
import org.coaresfs.namespace.names.NewInode;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.namespace.names.RenameMode;
import org.coaresfs.namespace.names.XattrMode;
import org.coaresfs.namespace.sessions.HeldLock;
import org.coaresfs.namespace.sessions.Orphan;
import org.coaresfs.namespace.sessions.Renewal;
import org.coaresfs.namespace.sessions.SessionId;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.message.UnionCodec;

/** The format of commands and queries. */
final class OperationCodec {
  static final UnionCodec<Command> COMMANDS = new UnionCodec<>();
  static final UnionCodec<Query> QUERIES = new UnionCodec<>();

  private static final List<RenameMode> RENAME_MODES = List.of(RenameMode.values());
  private static final List<XattrMode> XATTR_MODES = List.of(XattrMode.values());

  static {
    addNameCommands();
    addOtherCommands();
    addQueries();
    COMMANDS.add(
        40,
        Command.OnPast.class,
        (c, out) -> PastCodec.COMMANDS.write(c.command(), out),
        in -> new Command.OnPast(PastCodec.COMMANDS.read(in)));
    QUERIES.add(
        11,
        Query.OnPast.class,
        (q, out) -> PastCodec.QUERIES.write(q.query(), out),
        in -> new Query.OnPast(PastCodec.QUERIES.read(in)));
  }

  private OperationCodec() {}

  private static void addNameCommands() {
    COMMANDS.add(
        1,
        Command.Create.class,
        (c, out) -> {
          c.place().write(out);
          c.inode().write(out);
          out.bool(c.exclusive());
        },
        in -> new Command.Create(Place.read(in), NewInode.read(in), in.bool()));
    COMMANDS.add(
        2,
        Command.Link.class,
        (c, out) -> c.place().write(at(c.inode(), out)),
        in -> new Command.Link(InodeId.read(in), Place.read(in)));
    COMMANDS.add(
        3,
        Command.Remove.class,
        (c, out) -> {
          c.place().write(out);
          out.bool(c.directory());
        },
        in -> new Command.Remove(Place.read(in), in.bool()));
    COMMANDS.add(
        4,
        Command.Rename.class,
        (c, out) -> {
          c.from().write(out);
          c.to().write(out);
          out.u8(RENAME_MODES.indexOf(c.mode())).optional(c.expected(), InodeId::write);
        },
        in ->
            new Command.Rename(
                Place.read(in),
                Place.read(in),
                in.oneOf(RENAME_MODES),
                in.optional(InodeId::read)));
    COMMANDS.add(
        5,
        Command.Update.class,
        (c, out) -> c.update().write(at(c.inode(), out)),
        in -> new Command.Update(InodeId.read(in), AttributeUpdate.read(in)));
    COMMANDS.add(
        6,
        Command.SetXattr.class,
        (c, out) ->
            at(c.inode(), out).bytes(c.name()).bytes(c.value()).u8(XATTR_MODES.indexOf(c.mode())),
        in ->
            new Command.SetXattr(
                InodeId.read(in),
                in.bytes(Limits.NAME_BYTES),
                in.bytes(Limits.XATTR_VALUE_BYTES),
                in.oneOf(XATTR_MODES)));
    COMMANDS.add(
        7,
        Command.RemoveXattr.class,
        (c, out) -> at(c.inode(), out).bytes(c.name()),
        in -> new Command.RemoveXattr(InodeId.read(in), in.bytes(Limits.NAME_BYTES)));
  }

  private static void addOtherCommands() {
    COMMANDS.add(32, Command.NoSpace.class, (c, out) -> {}, in -> new Command.NoSpace());
    COMMANDS.add(
        20,
        Command.Renew.class,
        (c, out) -> c.renewal().write(out),
        in -> new Command.Renew(Renewal.read(in)));
    COMMANDS.add(
        21,
        Command.EndSession.class,
        (c, out) -> c.session().write(out),
        in -> new Command.EndSession(SessionId.read(in)));
    COMMANDS.add(
        22,
        Command.Fenced.class,
        (c, out) -> at(c.inode(), out).varint(c.lockIndex()),
        in -> new Command.Fenced(InodeId.read(in), in.natural()));
    COMMANDS.add(
        23,
        Command.SetLock.class,
        (c, out) -> c.wanted().write(at(c.inode(), out)),
        in -> new Command.SetLock(InodeId.read(in), HeldLock.read(in)));
    COMMANDS.add(
        30,
        Command.ProposeView.class,
        (c, out) -> c.next().write(out),
        in -> new Command.ProposeView(View.read(in)));
    COMMANDS.add(
        31,
        Command.Found.class,
        (c, out) -> {
          c.first().write(out);
          c.root().write(out);
        },
        in -> new Command.Found(View.read(in), Access.read(in)));
  }

  private static void addQueries() {
    QUERIES.add(
        1,
        Query.Lookup.class,
        (q, out) -> q.place().write(out),
        in -> new Query.Lookup(Place.read(in)));
    QUERIES.add(
        2,
        Query.GetAttributes.class,
        (q, out) -> q.inode().write(out),
        in -> new Query.GetAttributes(InodeId.read(in)));
    QUERIES.add(
        3,
        Query.ReadLink.class,
        (q, out) -> q.inode().write(out),
        in -> new Query.ReadLink(InodeId.read(in)));
    QUERIES.add(
        4,
        Query.GetXattr.class,
        (q, out) -> at(q.inode(), out).bytes(q.name()),
        in -> new Query.GetXattr(InodeId.read(in), in.bytes(Limits.NAME_BYTES)));
    QUERIES.add(
        5,
        Query.ListDirectory.class,
        (q, out) -> at(q.directory(), out).varint(q.after()).varint(q.limit()),
        in ->
            new Query.ListDirectory(InodeId.read(in), in.natural(), in.count(Limits.PAGE_ENTRIES)));
    QUERIES.add(
        6,
        Query.TestLock.class,
        (q, out) -> q.wanted().write(at(q.inode(), out)),
        in -> new Query.TestLock(InodeId.read(in), HeldLock.read(in)));
    QUERIES.add(7, Query.Summarise.class, (q, out) -> {}, in -> new Query.Summarise());
    QUERIES.add(
        8,
        Query.Reclaimed.class,
        (q, out) -> out.list(q.inodes(), InodeId::write),
        in -> new Query.Reclaimed(in.list(Query.MAX_INODES, InodeId::read)));
    QUERIES.add(
        9,
        Query.PathOf.class,
        (q, out) -> q.inode().write(out),
        in -> new Query.PathOf(InodeId.read(in)));
    QUERIES.add(
        10,
        Query.OrphansAfter.class,
        (q, out) -> q.after().write(out),
        in -> new Query.OrphansAfter(Orphan.read(in)));
    QUERIES.add(
        21, Query.AnyOfFirstRelease.class, (q, out) -> {}, in -> new Query.AnyOfFirstRelease());
  }

  private static Encoder at(InodeId inode, Encoder out) {
    inode.write(out);
    return out;
  }
}
