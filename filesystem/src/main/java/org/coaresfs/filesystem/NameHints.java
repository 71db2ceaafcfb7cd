package org.coaresfs.filesystem;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Place;

/**
 * The regular file that each recent name led to. A hint answers nothing: it only lets a lookup read
 * the likely genesis block while the namespace is being asked. Its monitor guards the map.
 */
final class NameHints {
  private static final int MAX_NAMES = 16_384;

  private final Map<Place, InodeId> files = new LinkedHashMap<>();

  synchronized void note(Place place, Attributes found) {
    files.remove(place);
    if (Stats.isRegular(found)) {
      files.put(new Place(place.directory(), place.name().compact()), found.id());
    }
    if (files.size() > MAX_NAMES) {
      files.remove(files.keySet().iterator().next());
    }
  }

  /** It looks through all names. */
  synchronized Optional<Place> placeOf(InodeId file) {
    return files.entrySet().stream()
        .filter(hint -> hint.getValue().equals(file))
        .map(Map.Entry::getKey)
        .findFirst();
  }

  /** Gives a hint once, so that a name that has gone costs one useless read at most. */
  synchronized Optional<InodeId> take(Place place) {
    return Optional.ofNullable(files.remove(place));
  }
}
