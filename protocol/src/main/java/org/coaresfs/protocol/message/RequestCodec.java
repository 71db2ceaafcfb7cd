package org.coaresfs.protocol.message;

import java.util.List;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.Fragment;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.message.Request.Describe;
import org.coaresfs.protocol.message.Request.GetFragment;
import org.coaresfs.protocol.message.Request.GetStrict;
import org.coaresfs.protocol.message.Request.HaveFragments;
import org.coaresfs.protocol.message.Request.Learn;
import org.coaresfs.protocol.message.Request.ListKeys;
import org.coaresfs.protocol.message.Request.MarkComplete;
import org.coaresfs.protocol.message.Request.PutElement;
import org.coaresfs.protocol.message.Request.PutFragment;
import org.coaresfs.protocol.message.Request.PutStrict;
import org.coaresfs.protocol.message.Request.QueryList;
import org.coaresfs.protocol.message.Request.ServiceCall;
import org.coaresfs.protocol.message.Request.Space;

/** The wire format of requests. */
public final class RequestCodec {
  private static final List<Service> SERVICES = List.of(Service.values());
  private static final List<KeyKind> KINDS = List.of(KeyKind.values());
  private static final UnionCodec<Request> CODEC = new UnionCodec<>();

  static {
    addNodeRequests();
    addRegisterRequests();
    addBlockRequests();
  }

  private RequestCodec() {}

  public static void write(Request request, Encoder out) {
    CODEC.write(request, out);
  }

  public static Request read(Decoder in) {
    return CODEC.read(in);
  }

  private static void addNodeRequests() {
    CODEC.add(1, Describe.class, (r, out) -> {}, in -> new Describe());
    CODEC.add(2, Learn.class, (r, out) -> r.view().write(out), in -> new Learn(View.read(in)));
    CODEC.add(3, Space.class, (r, out) -> {}, in -> new Space());
    CODEC.add(
        4,
        ServiceCall.class,
        (r, out) -> out.u8(SERVICES.indexOf(r.service())).bytes(r.payload()),
        in -> new ServiceCall(in.oneOf(SERVICES), in.bytes(Integer.MAX_VALUE)));
    CODEC.add(
        5,
        ListKeys.class,
        (r, out) ->
            out.varint(r.revision())
                .varint(r.configuration())
                .u8(KINDS.indexOf(r.kind()))
                .bytes(r.after())
                .varint(r.limit()),
        in ->
            new ListKeys(
                in.natural(),
                in.natural(),
                in.oneOf(KINDS),
                in.bytes(RegisterKey.MAX_BYTES),
                in.count(Request.MAX_BATCH)));
  }

  private static void addRegisterRequests() {
    CODEC.add(
        10,
        GetStrict.class,
        (r, out) -> {
          r.key().write(out.varint(r.revision()).varint(r.configuration()));
          r.claim().write(out);
          r.cached().write(out);
        },
        in ->
            new GetStrict(
                in.natural(), in.natural(), RegisterKey.read(in), Tag.read(in), Tag.read(in)));
    CODEC.add(
        11,
        PutStrict.class,
        (r, out) -> {
          r.key().write(out.varint(r.revision()));
          r.tag().write(out);
          r.nextClaim().write(out);
          out.bytes(r.value());
        },
        in ->
            new PutStrict(
                in.natural(),
                RegisterKey.read(in),
                Tag.read(in),
                Tag.read(in),
                in.bytes(Request.MAX_STRICT_BYTES)));
    CODEC.add(
        12,
        QueryList.class,
        (r, out) -> {
          r.key().write(out.varint(r.revision()).varint(r.configuration()));
          r.floor().write(out);
        },
        in -> new QueryList(in.natural(), in.natural(), RegisterKey.read(in), Tag.read(in)));
    CODEC.add(
        13,
        PutElement.class,
        (r, out) -> {
          r.key().write(out.varint(r.revision()));
          r.tag().write(out);
          r.element().write(out);
        },
        in -> new PutElement(in.natural(), RegisterKey.read(in), Tag.read(in), Fragment.read(in)));
    CODEC.add(
        14,
        MarkComplete.class,
        (r, out) -> {
          r.key().write(out.varint(r.revision()));
          r.tag().write(out);
        },
        in -> new MarkComplete(in.natural(), RegisterKey.read(in), Tag.read(in)));
  }

  private static void addBlockRequests() {
    CODEC.add(
        20,
        HaveFragments.class,
        (r, out) -> out.varint(r.revision()).list(r.ids(), FragmentId::write).bool(r.stamp()),
        in ->
            new HaveFragments(
                in.natural(), in.list(Request.MAX_BATCH, FragmentId::read), in.bool()));
    CODEC.add(
        21,
        PutFragment.class,
        (r, out) -> {
          r.id().write(out.varint(r.revision()));
          r.fragment().write(out);
        },
        in -> new PutFragment(in.natural(), FragmentId.read(in), Fragment.read(in)));
    CODEC.add(
        22,
        GetFragment.class,
        (r, out) -> {
          r.id().write(out);
          out.varint(r.offset()).varint(r.length());
        },
        in ->
            new GetFragment(
                FragmentId.read(in),
                in.count(BlockSizes.LIMIT_BYTES),
                in.count(BlockSizes.LIMIT_BYTES)));
  }
}
