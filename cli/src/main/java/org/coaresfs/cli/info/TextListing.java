package org.coaresfs.cli.info;

import java.io.IOException;
import java.io.Writer;
import java.util.Locale;
import java.util.stream.Collectors;
import org.coaresfs.cli.process.Printable;
import org.coaresfs.coares.block.Copy;
import org.coaresfs.filesystem.inspect.FileMap;
import org.coaresfs.node.admin.StatusText;
import org.coaresfs.protocol.Member;

/** A file's map as a table. */
record TextListing(Writer out) implements Listing {
  private static final String ROW = "%14s %10s  %-16s  %s";
  private static final int SHORT_ID = 16;

  @Override
  public void begin(String name, FileMap first) throws IOException {
    line("File:     %s", Printable.escape(name));
    line("Inode:    %d", first.inode());
    line("Version:  %d", first.version());
    line("Size:     %d (%s)", first.size(), StatusText.size(first.size()));
    line(
        "Scheme:   %s%s",
        first.scheme(), first.nextScheme().map(next -> ", moving to " + next).orElse(""));
    line(
        "Genesis:  %s",
        first.genesisNodes().stream().map(Member::toString).collect(Collectors.joining(" ")));
    if (first.size() > 0) {
      line("%n" + ROW, "OFFSET", "LENGTH", "BLOCK", "NODES");
    }
  }

  @Override
  public void piece(FileMap.Piece piece) throws IOException {
    if (piece.block().isPresent()) {
      FileMap.Block block = piece.block().get();
      String nodes =
          block.copies().stream().map(TextListing::describe).collect(Collectors.joining(" "));
      line(
          ROW, piece.offset(), piece.length(), block.id().toString().substring(0, SHORT_ID), nodes);
    } else if (piece.kind() == FileMap.Kind.HOLE) {
      line(ROW, piece.offset(), piece.length(), "hole", "-");
    } else {
      line(ROW, piece.offset(), piece.length(), "inline", "in the genesis block");
    }
  }

  @Override
  public void end(Tally tally) throws IOException {
    line(
        "%nBlocks:   %d, of which %d below full redundancy",
        tally.blocks(), tally.belowRedundancy());
    out.flush();
  }

  private static String describe(Copy copy) {
    String fragment = copy.fragment().k() == 1 ? "" : copy.fragment().index() + "@";
    return fragment
        + copy.node()
        + switch (copy.state()) {
          case HELD -> "";
          case MISSING -> "(missing)";
          case NO_ANSWER -> "(no-answer)";
        };
  }

  private void line(String format, Object... values) throws IOException {
    out.write(String.format(Locale.ROOT, format, values) + "\n");
  }
}
