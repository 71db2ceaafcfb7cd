package org.coaresfs.consensus.crash;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.coaresfs.consensus.crash.FileCall.Kind;
import org.coaresfs.protocol.codec.Bytes;

/** The directories and files that a crash leaves, by their paths. */
record Image(SortedSet<String> directories, SortedMap<String, FileHistory> files) {
  /** Where a node keeps RocksDB's working copy, which each start makes anew. */
  static boolean isWorkingCopy(String path) {
    return path.contains("/state/") || path.endsWith("/state");
  }

  /** Images of one recording with the same summary differ at most in the working copy. */
  String summary() {
    return Stream.concat(
            directories.stream().filter(path -> !isWorkingCopy(path)),
            files.entrySet().stream()
                .filter(file -> !isWorkingCopy(file.getKey()))
                .map(Object::toString))
        .collect(Collectors.joining("\n"));
  }

  /** The calls that make it from nothing, and sync it all. */
  List<FileCall> calls() {
    List<FileCall> calls = new ArrayList<>();
    directories.forEach(path -> calls.add(FileCall.of(Kind.MKDIR, path)));
    Map<Integer, String> firstNames = new HashMap<>();
    files.forEach(
        (path, file) -> {
          String first = firstNames.putIfAbsent(file.inode(), path);
          if (first != null) {
            calls.add(FileCall.of(Kind.LINK, first, path));
          } else {
            calls.add(FileCall.of(Kind.CREATE, path));
            calls.add(new FileCall(Kind.WRITE, path, 0, Bytes.wrap(file.content())));
            calls.add(FileCall.of(Kind.SYNC, path));
          }
        });
    directories.forEach(path -> calls.add(FileCall.of(Kind.SYNC, path)));
    return calls;
  }

  void writeTo(Path run) throws IOException {
    for (FileCall call : calls()) {
      Path path = run.resolve(call.path());
      if (call.kind() == Kind.MKDIR) {
        Files.createDirectory(path);
      } else if (call.kind() == Kind.LINK) {
        Files.createLink(run.resolve(call.target()), path);
      } else if (call.kind() == Kind.WRITE) {
        Files.write(path, call.data().array());
      }
    }
  }
}
