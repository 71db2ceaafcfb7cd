package org.coaresfs.simulator.cluster;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.coaresfs.coares.dap.Fragments;
import org.coaresfs.fragmentation.index.BlockWalker;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.index.GenesisBlock;
import org.coaresfs.fragmentation.index.IndexPage;
import org.coaresfs.fragmentation.index.IndexReader;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.Fragment;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.simulator.history.Violation;

/** Reads files straight from every node's disk, whether the node is up or not. */
public record Disks(List<SimulatedNode> nodes) {
  /** The bytes of a version, one character each. Throws a violation if a block is missing. */
  public String content(Bytes genesis) {
    try {
      StringBuilder content = new StringBuilder();
      for (Extent extent :
          new IndexReader(this::page).extents(GenesisBlock.decode(genesis).root())) {
        int length = Math.toIntExact(extent.length());
        if (extent instanceof Extent.Stored stored) {
          content.append(text(block(stored.block()).slice(stored.offset(), length)));
        } else if (extent instanceof Extent.Inline inline) {
          content.append(text(inline.bytes()));
        } else {
          content.append("\0".repeat(length));
        }
      }
      return content.toString();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The index pages and data blocks that a version names. */
  public Set<BlockId> blocksOf(Bytes genesis) {
    try {
      return new BlockWalker(this::page).blocks(GenesisBlock.decode(genesis).root());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Every block of which some node holds a fragment. */
  public Set<BlockId> blocks() {
    return nodes.stream()
        .flatMap(node -> node.blocks().ids().stream())
        .map(FragmentId::block)
        .collect(Collectors.toCollection(TreeSet::new));
  }

  private static String text(Bytes bytes) {
    return new String(bytes.array(), bytes.offset(), bytes.length(), ISO_8859_1);
  }

  private IndexPage page(BlockId id) {
    return IndexPage.decode(block(id));
  }

  /** Throws a violation if too little of the block is left. */
  public Bytes block(BlockId id) {
    Map<Integer, Map<Integer, Fragment>> codes = new HashMap<>();
    for (SimulatedNode node : nodes) {
      for (Map.Entry<FragmentId, Fragment> held : node.blocks().fragmentsOf(id).entrySet()) {
        int k = held.getKey().k();
        Map<Integer, Fragment> fragments = codes.computeIfAbsent(k, code -> new TreeMap<>());
        fragments.put(held.getKey().index(), held.getValue());
        if (fragments.size() == k) {
          return Fragments.decode(k, fragments);
        }
      }
    }
    throw new Violation("durability", "a file names block " + id + ", which is on no disks");
  }
}
