package org.coaresfs.filesystem.inspect;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.coaresfs.coares.block.Copy;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.codec.MalformedException;

/**
 * File maps as extended attributes that are never stored or listed. That is how a command asks a
 * mount, with no certificate of its own, and under the kernel's check that it may read the file.
 */
public final class MapAttribute {
  /** The kernel's limit for a value. */
  public static final int MAX_BYTES = 64 << 10;

  private static final String NAME = "user.coaresfs.map";
  private static final Bytes PREFIX = Bytes.utf8(NAME);
  private static final Pattern WITH_CURSOR =
      Pattern.compile(
          Pattern.quote(NAME)
              + "\\.(\\p{XDigit}{1,16})\\.(\\p{XDigit}{1,16})\\.(\\p{XDigit}{1,16})");
  private static final int FORMAT = 1;
  private static final int MAX_PROBLEM_CHARS = 2000;
  private static final List<FileMap.Kind> KINDS = List.of(FileMap.Kind.values());
  private static final List<Copy.State> STATES = List.of(Copy.State.values());

  private MapAttribute() {}

  public static boolean isReserved(Bytes name) {
    return name.startsWith(PREFIX);
  }

  /** The attribute that holds the page at the cursor, or the first. */
  public static String name(Optional<FileMap.Cursor> cursor) {
    return cursor
        .map(at -> "%s.%x.%x.%x".formatted(NAME, at.inode(), at.version(), at.offset()))
        .orElse(NAME);
  }

  /** The value of a reserved name. A failure goes into it, since an errno could not explain it. */
  public static Bytes answer(Inspector inspector, long inode, Bytes name) throws IOException {
    Optional<FileMap.Cursor> cursor = cursor(name.toUtf8());
    try {
      return encode(inspector.page(inode, cursor));
    } catch (InterruptedIOException e) {
      throw e;
    } catch (IOException e) {
      String problem = String.valueOf(e.getMessage());
      return new Encoder()
          .u8(FORMAT)
          .bool(false)
          .string(problem.substring(0, Math.min(problem.length(), MAX_PROBLEM_CHARS)))
          .toBytes();
    }
  }

  /** The page in a value, or the failure in it. */
  public static FileMap decode(Bytes value) throws IOException {
    try {
      Decoder in = new Decoder(value);
      in.version("a file map", FORMAT);
      if (!in.bool()) {
        throw new IOException(in.string(MAX_BYTES));
      }
      List<Member> nodes = in.list(2 * Configuration.MAX_MEMBERS, Member::read);
      FileMap map =
          new FileMap(
              in.natural(),
              in.natural(),
              in.natural(),
              Scheme.read(in),
              in.optional(Scheme::read),
              in.list(Scheme.MAX_WIDTH, each -> readNode(each, nodes)),
              in.list(MAX_BYTES, each -> readPiece(each, nodes)));
      in.end();
      return map;
    } catch (MalformedException | IllegalArgumentException e) {
      throw new IOException(
          "the mount's answer cannot be read ("
              + e.getMessage()
              + "); use the coaresfs that mounted it",
          e);
    }
  }

  private static Optional<FileMap.Cursor> cursor(String name) throws ErrnoException {
    Matcher parts = WITH_CURSOR.matcher(name);
    if (name.equals(NAME)) {
      return Optional.empty();
    } else if (!parts.matches()) {
      throw new ErrnoException(Errno.ENODATA);
    }
    return Optional.of(
        new FileMap.Cursor(number(parts.group(1)), number(parts.group(2)), number(parts.group(3))));
  }

  private static long number(String hex) throws ErrnoException {
    long number = Long.parseUnsignedLong(hex, 16);
    if (number < 0) {
      throw new ErrnoException(Errno.ENODATA);
    }
    return number;
  }

  /** With as many of the pieces as fit, and one always does. */
  private static Bytes encode(FileMap map) {
    Stream<Member> holders =
        map.pieces().stream()
            .flatMap(piece -> piece.block().stream())
            .flatMap(block -> block.copies().stream())
            .map(Copy::node);
    List<Member> nodes = Stream.concat(map.genesisNodes().stream(), holders).distinct().toList();
    Encoder out = new Encoder().u8(FORMAT).bool(true).list(nodes, Member::write);
    map.scheme().write(out.varint(map.inode()).varint(map.version()).varint(map.size()));
    out.optional(map.nextScheme(), Scheme::write)
        .list(map.genesisNodes(), (node, to) -> to.varint(nodes.indexOf(node)))
        .list(map.pieces(), (piece, to) -> writePiece(piece, to, nodes));
    return out.size() <= MAX_BYTES ? out.toBytes() : encode(map.firstHalf());
  }

  private static void writePiece(FileMap.Piece piece, Encoder out, List<Member> nodes) {
    out.varint(piece.offset()).varint(piece.length()).u8(KINDS.indexOf(piece.kind()));
    piece
        .block()
        .ifPresent(
            block -> {
              block.id().write(out);
              out.varint(block.bytes())
                  .list(
                      block.copies(),
                      (copy, to) ->
                          to.varint(nodes.indexOf(copy.node()))
                              .u8(copy.fragment().k())
                              .u8(copy.fragment().index())
                              .u8(STATES.indexOf(copy.state())));
            });
  }

  private static FileMap.Piece readPiece(Decoder in, List<Member> nodes) {
    long offset = in.natural();
    long length = in.natural();
    FileMap.Kind kind = in.oneOf(KINDS);
    return new FileMap.Piece(
        offset,
        length,
        kind,
        kind == FileMap.Kind.BLOCK ? Optional.of(readBlock(in, nodes)) : Optional.empty());
  }

  private static FileMap.Block readBlock(Decoder in, List<Member> nodes) {
    BlockId id = BlockId.read(in);
    return new FileMap.Block(
        id,
        in.count(BlockSizes.LIMIT_BYTES),
        in.list(
            2 * Scheme.MAX_WIDTH,
            each ->
                new Copy(
                    readNode(each, nodes),
                    new FragmentId(id, each.u8(), each.u8()),
                    each.oneOf(STATES))));
  }

  private static Member readNode(Decoder in, List<Member> nodes) {
    return nodes.get(in.count(nodes.size() - 1));
  }
}
