package org.coaresfs.cli.info;

import java.io.IOException;
import org.coaresfs.filesystem.inspect.FileMap;

/** Prints a file's map as its pieces arrive, and keeps none of them. */
interface Listing {
  void begin(String name, FileMap first) throws IOException;

  void piece(FileMap.Piece piece) throws IOException;

  void end(Tally tally) throws IOException;
}
