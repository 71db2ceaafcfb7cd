package org.coaresfs.filesystem.saves;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.coaresfs.filesystem.update.Name;

/**
 * A bounded table of values by holder and name. Whoever has most gives way, so a search through a
 * whole tree does not cost an editor its few entries. Guarded by its {@link Bases}.
 */
final class Ledger<H, V> {
  private final int maxEntries;
  private final int maxHolders;

  /** Both levels have the least recently changed first. */
  private final Map<H, Map<Name, V>> holders = new LinkedHashMap<>();

  private int entries;

  Ledger(int maxEntries, int maxHolders) {
    this.maxEntries = maxEntries;
    this.maxHolders = maxHolders;
  }

  Optional<V> get(H holder, Name name) {
    return Optional.ofNullable(holders.getOrDefault(holder, Map.of()).get(name));
  }

  void put(H holder, Name name, V value) {
    Map<Name, V> own = Optional.ofNullable(holders.remove(holder)).orElseGet(LinkedHashMap::new);
    holders.put(holder, own);
    entries += own.remove(name) == null ? 1 : 0;
    own.put(name, value);
    if (holders.size() > maxHolders) {
      drop(holders.keySet().iterator().next());
    }
    if (entries > maxEntries) {
      halveLargest();
    }
  }

  Optional<V> remove(H holder, Name name) {
    Map<Name, V> own = holders.get(holder);
    V removed = own == null ? null : own.remove(name);
    entries -= removed == null ? 0 : 1;
    if (own != null && own.isEmpty()) {
      holders.remove(holder);
    }
    return Optional.ofNullable(removed);
  }

  void move(H holder, Name from, Name to) {
    Optional<V> moved = remove(holder, from);
    remove(holder, to);
    moved.ifPresent(value -> put(holder, to, value));
  }

  void drop(H holder) {
    Map<Name, V> own = holders.remove(holder);
    entries -= own == null ? 0 : own.size();
  }

  List<H> holders() {
    return List.copyOf(holders.keySet());
  }

  /** Each holder's value for a name. It looks at all holders. */
  Map<H, V> ofName(Name name) {
    var found = new HashMap<H, V>();
    holders.forEach(
        (holder, own) -> {
          V value = own.get(name);
          if (value != null) {
            found.put(holder, value);
          }
        });
    return found;
  }

  /** The values of each holder that has at most so many. */
  Map<H, List<V>> ofSmallHolders(int most) {
    var small = new HashMap<H, List<V>>();
    holders.forEach(
        (holder, own) -> {
          if (own.size() <= most) {
            small.put(holder, new ArrayList<>(own.values()));
          }
        });
    return small;
  }

  private void halveLargest() {
    H largest =
        Collections.max(holders.entrySet(), Comparator.comparingInt(own -> own.getValue().size()))
            .getKey();
    List<Name> names = List.copyOf(holders.getOrDefault(largest, Map.of()).keySet());
    names.subList(0, (names.size() + 1) / 2).forEach(name -> remove(largest, name));
  }
}
