package org.coaresfs.coares.block;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.coaresfs.coares.dap.Fragments;
import org.coaresfs.coares.erasure.ErasureCode;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.Fragment;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.codec.Bytes;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes a whole block, and accepts only bytes that hash to its key. Guarded by the search. */
final class VerifiedAssembly implements Assembly {
  private static final Logger LOG = LoggerFactory.getLogger(VerifiedAssembly.class);

  /** Bounds the search for a good set among fragments that passed their checksums but are wrong. */
  private static final int MAX_DECODINGS = 256;

  private record Piece(FragmentId id, Fragment fragment) {}

  private final BlockId block;
  private final List<Piece> pieces = new ArrayList<>();
  private int decodings;

  VerifiedAssembly(BlockId block) {
    this.block = block;
  }

  @Override
  public int wanted(int k) {
    long held = pieces.stream().map(Piece::id).filter(id -> id.k() == k).distinct().count();
    return (int) Math.max(1, k - held);
  }

  @Override
  public Optional<Bytes> add(FragmentId id, Fragment fragment) {
    if (fragment.data().length() != ErasureCode.fragmentLength(fragment.valueLength(), id.k())) {
      LOG.warn("A fragment of block {} has the wrong length; reading around it", block);
      return Optional.empty();
    }
    List<Piece> partners =
        pieces.stream()
            .filter(
                piece ->
                    piece.id().k() == id.k()
                        && piece.fragment().valueLength() == fragment.valueLength())
            .toList();
    pieces.add(new Piece(id, fragment));
    return complete(id.k(), new TreeMap<>(Map.of(id.index(), fragment)), partners);
  }

  /** Tries each way to fill the chosen fragments up to k from the candidates. */
  private Optional<Bytes> complete(int k, Map<Integer, Fragment> chosen, List<Piece> candidates) {
    if (chosen.size() == k) {
      return decode(k, chosen);
    }
    for (int i = 0; i + k - chosen.size() <= candidates.size() && decodings < MAX_DECODINGS; i++) {
      Piece piece = candidates.get(i);
      if (chosen.putIfAbsent(piece.id().index(), piece.fragment()) == null) {
        Optional<Bytes> value = complete(k, chosen, candidates.subList(i + 1, candidates.size()));
        if (value.isPresent()) {
          return value;
        }
        chosen.remove(piece.id().index());
      }
    }
    return Optional.empty();
  }

  private Optional<Bytes> decode(int k, Map<Integer, Fragment> chosen) {
    Bytes value = Fragments.decode(k, chosen);
    if (BlockId.of(value).equals(block)) {
      return Optional.of(value);
    }
    if (decodings++ == 0) {
      LOG.warn("A copy of block {} does not match its hash; reading around it", block);
    }
    return Optional.empty();
  }
}
