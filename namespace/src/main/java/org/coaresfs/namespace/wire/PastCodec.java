package org.coaresfs.namespace.wire;

import java.time.Duration;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Limits;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.namespace.past.FrozenRow;
import org.coaresfs.namespace.past.KeptVersion;
import org.coaresfs.namespace.past.Origin;
import org.coaresfs.namespace.past.Settings;
import org.coaresfs.namespace.past.SnapshotRecord;
import org.coaresfs.namespace.past.Usage;
import org.coaresfs.namespace.wire.PastCommand.AbandonCut;
import org.coaresfs.namespace.wire.PastCommand.Account;
import org.coaresfs.namespace.wire.PastCommand.AddSnapshot;
import org.coaresfs.namespace.wire.PastCommand.Age;
import org.coaresfs.namespace.wire.PastCommand.BeginEpoch;
import org.coaresfs.namespace.wire.PastCommand.Configure;
import org.coaresfs.namespace.wire.PastCommand.Cut;
import org.coaresfs.namespace.wire.PastCommand.DeleteSnapshot;
import org.coaresfs.namespace.wire.PastCommand.ForgetBelow;
import org.coaresfs.namespace.wire.PastCommand.HoldCut;
import org.coaresfs.namespace.wire.PastCommand.Introduce;
import org.coaresfs.namespace.wire.PastCommand.Keep;
import org.coaresfs.namespace.wire.PastCommand.RaiseLevel;
import org.coaresfs.namespace.wire.PastCommand.RemoveFor;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.message.UnionCodec;

/** The format of the commands and queries on settings, snapshots and history. */
final class PastCodec {
  static final UnionCodec<PastCommand> COMMANDS = new UnionCodec<>();
  static final UnionCodec<PastQuery> QUERIES = new UnionCodec<>();

  static {
    addSettingsCommands();
    addSnapshotCommands();
    addHistoryCommands();
    addSnapshotQueries();
    addHistoryQueries();
  }

  private PastCodec() {}

  private static void addSettingsCommands() {
    COMMANDS.add(
        1,
        RaiseLevel.class,
        (c, out) -> out.varint(c.target()).varint(c.configuration()),
        in -> new RaiseLevel(in.count(Settings.NEWEST_LEVEL), in.natural()));
    COMMANDS.add(
        2,
        Configure.class,
        (c, out) ->
            out.optional(c.history(), (time, rest) -> rest.varint(time.toMillis()))
                .optional(c.snapshots(), (text, rest) -> rest.string(text)),
        in ->
            new Configure(
                in.optional(time -> Duration.ofMillis(time.natural())),
                in.optional(text -> text.string(Settings.MAX_SCHEDULE_BYTES))));
    COMMANDS.add(
        3, Account.class, (c, out) -> c.usage().write(out), in -> new Account(Usage.read(in)));
    COMMANDS.add(
        4, BeginEpoch.class, (c, out) -> c.next().write(out), in -> new BeginEpoch(View.read(in)));
  }

  private static void addSnapshotCommands() {
    COMMANDS.add(10, Cut.class, (c, out) -> out.string(c.name()), in -> new Cut(name(in)));
    COMMANDS.add(
        11, HoldCut.class, (c, out) -> out.varint(c.revision()), in -> new HoldCut(in.natural()));
    COMMANDS.add(
        12,
        AbandonCut.class,
        (c, out) -> out.varint(c.revision()),
        in -> new AbandonCut(in.natural()));
    COMMANDS.add(
        13,
        AddSnapshot.class,
        (c, out) -> c.snapshot().write(out.varint(c.base())),
        in -> {
          long base = in.natural();
          return new AddSnapshot(SnapshotRecord.read(in), base);
        });
    COMMANDS.add(
        14,
        DeleteSnapshot.class,
        (c, out) -> out.string(c.name()),
        in -> new DeleteSnapshot(name(in)));
  }

  private static void addHistoryCommands() {
    COMMANDS.add(
        20,
        Introduce.class,
        (c, out) -> out.string(c.host()),
        in -> new Introduce(in.string(Origin.MAX_HOST_BYTES)));
    COMMANDS.add(
        21,
        Keep.class,
        (c, out) -> out.varint(c.inode().value()).fixed64(c.digest()).bytes(c.genesis()),
        in -> new Keep(InodeId.read(in), in.fixed64(), in.bytes(KeptVersion.MAX_GENESIS_BYTES)));
    COMMANDS.add(
        22,
        RemoveFor.class,
        (c, out) -> {
          c.place().write(out.varint(c.process()));
          out.bool(c.directory());
        },
        in -> new RemoveFor(in.natural(), Place.read(in), in.bool()));
    COMMANDS.add(23, Age.class, (c, out) -> {}, in -> new Age());
    COMMANDS.add(
        24,
        ForgetBelow.class,
        (c, out) -> out.varint(c.entry()),
        in -> new ForgetBelow(in.natural()));
  }

  private static void addSnapshotQueries() {
    QUERIES.add(1, PastQuery.Survey.class, (q, out) -> {}, in -> new PastQuery.Survey());
    QUERIES.add(
        10,
        PastQuery.FrozenRows.class,
        (q, out) -> out.varint(q.revision()).bytes(q.after()),
        in -> new PastQuery.FrozenRows(in.natural(), key(in)));
    QUERIES.add(
        11,
        PastQuery.FindSnapshot.class,
        (q, out) -> out.string(q.name()),
        in -> new PastQuery.FindSnapshot(name(in)));
    QUERIES.add(
        12,
        PastQuery.SnapshotsAfter.class,
        (q, out) -> out.varint(q.revision()),
        in -> new PastQuery.SnapshotsAfter(in.natural()));
  }

  private static void addHistoryQueries() {
    QUERIES.add(
        20,
        PastQuery.Tenures.class,
        (q, out) -> q.place().write(out.bytes(q.from())),
        in -> {
          Bytes from = key(in);
          return new PastQuery.Tenures(Place.read(in), from);
        });
    QUERIES.add(
        21,
        PastQuery.Names.class,
        (q, out) -> out.varint(q.directory().value()).bytes(q.after()),
        in -> new PastQuery.Names(InodeId.read(in), in.bytes(Limits.NAME_BYTES)));
    QUERIES.add(
        22,
        PastQuery.Versions.class,
        (q, out) -> out.varint(q.inode().value()).bytes(q.from()),
        in -> new PastQuery.Versions(InodeId.read(in), key(in)));
    QUERIES.add(
        23,
        PastQuery.AllVersions.class,
        (q, out) -> out.bytes(q.from()),
        in -> new PastQuery.AllVersions(key(in)));
    QUERIES.add(
        24,
        PastQuery.KeptAttributes.class,
        (q, out) -> q.inode().write(out),
        in -> new PastQuery.KeptAttributes(InodeId.read(in)));
    QUERIES.add(
        25,
        PastQuery.KeptLink.class,
        (q, out) -> q.inode().write(out),
        in -> new PastQuery.KeptLink(InodeId.read(in)));
    QUERIES.add(
        26,
        PastQuery.KeptXattr.class,
        (q, out) -> out.varint(q.inode().value()).bytes(q.name()),
        in -> new PastQuery.KeptXattr(InodeId.read(in), in.bytes(Limits.NAME_BYTES)));
    QUERIES.add(
        27,
        PastQuery.KeptAmong.class,
        (q, out) -> out.list(q.inodes(), InodeId::write),
        in -> new PastQuery.KeptAmong(in.list(Query.MAX_INODES, InodeId::read)));
  }

  private static String name(Decoder in) {
    return in.string(Limits.NAME_BYTES);
  }

  private static Bytes key(Decoder in) {
    return in.bytes(FrozenRow.MAX_KEY_BYTES);
  }
}
