package org.coaresfs.cli.info;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import java.io.IOException;
import java.io.Writer;
import java.util.Locale;
import org.coaresfs.coares.block.Copy;
import org.coaresfs.filesystem.inspect.FileMap;
import org.coaresfs.protocol.Member;

/** A file's map as one JSON object. A failure leaves it unfinished, so that no parser takes it. */
record JsonListing(JsonGenerator out) implements Listing {
  static Listing to(Writer out) throws IOException {
    return new JsonListing(
        JsonFactory.builder()
            .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
            .build()
            .createGenerator(out));
  }

  @Override
  public void begin(String name, FileMap first) throws IOException {
    out.writeStartObject();
    out.writeStringField("file", name);
    out.writeNumberField("inode", first.inode());
    out.writeNumberField("version", first.version());
    out.writeNumberField("size", first.size());
    out.writeStringField("scheme", first.scheme().toString());
    if (first.nextScheme().isPresent()) {
      out.writeStringField("nextScheme", first.nextScheme().get().toString());
    }
    out.writeArrayFieldStart("genesisNodes");
    for (Member node : first.genesisNodes()) {
      out.writeString(node.toString());
    }
    out.writeEndArray();
    out.writeArrayFieldStart("pieces");
  }

  @Override
  public void piece(FileMap.Piece piece) throws IOException {
    out.writeStartObject();
    out.writeNumberField("offset", piece.offset());
    out.writeNumberField("length", piece.length());
    out.writeStringField("kind", piece.kind().name().toLowerCase(Locale.ROOT));
    if (piece.block().isPresent()) {
      block(piece.block().get());
    }
    out.writeEndObject();
  }

  @Override
  public void end(Tally tally) throws IOException {
    out.writeEndArray();
    out.writeNumberField("blocks", tally.blocks());
    out.writeNumberField("blocksBelowRedundancy", tally.belowRedundancy());
    out.writeEndObject();
    out.writeRaw('\n');
    out.flush();
  }

  private void block(FileMap.Block block) throws IOException {
    out.writeStringField("block", block.id().toString());
    out.writeNumberField("blockBytes", block.bytes());
    out.writeArrayFieldStart("copies");
    for (Copy copy : block.copies()) {
      out.writeStartObject();
      out.writeStringField("node", copy.node().toString());
      if (copy.fragment().k() > 1) {
        out.writeNumberField("fragment", copy.fragment().index());
      }
      out.writeStringField("state", copy.state().name().toLowerCase(Locale.ROOT));
      out.writeEndObject();
    }
    out.writeEndArray();
  }
}
