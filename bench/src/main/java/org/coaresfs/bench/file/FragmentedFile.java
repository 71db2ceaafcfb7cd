package org.coaresfs.bench.file;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.coaresfs.coares.dap.TaggedValue;
import org.coaresfs.coares.register.CoverableRegister;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Waiter;
import org.jspecify.annotations.Nullable;

/**
 * CoABDF, CoARESABDF and CoARESECF: the paper's fragmentation module. The file is a linked list of
 * coverable registers, which are read and written one after another. An update of several blocks is
 * not atomic.
 */
public final class FragmentedFile implements SharedFile {
  /** A block as this client last saw it. */
  private record Link(BlockName name, Tag version, Block block) {
    static Link of(BlockName name, TaggedValue pair) {
      return new Link(name, pair.tag(), Block.decode(pair.value()));
    }
  }

  private final long file;
  private final long client;
  private final RabinSizes sizes;
  private final Function<RegisterKey, CoverableRegister> memory;

  /** Each handle remembers its block's value, which is then not fetched again. */
  private final Map<BlockName, CoverableRegister> registers = new HashMap<>();

  private List<Link> list;
  private long blocksCreated;

  /** The list's content; null while the list is known to be out of date. */
  private @Nullable Bytes content = Bytes.EMPTY;

  /**
   * Starts from an empty file.
   *
   * @param client differs from that of every other handle on the file
   */
  public FragmentedFile(
      long file, long client, RabinSizes sizes, Function<RegisterKey, CoverableRegister> memory) {
    this.file = file;
    this.client = client;
    this.sizes = sizes;
    this.memory = memory;
    this.list = List.of(new Link(BlockName.genesis(file), Tag.ZERO, Block.UNWRITTEN));
  }

  /** The names in the list as this client last saw it, from the genesis block on. */
  public List<BlockName> blockNames() {
    return list.stream().map(Link::name).toList();
  }

  @Override
  public Bytes read() throws IOException {
    List<Link> walked = new ArrayList<>();
    Optional<BlockName> next = Optional.of(BlockName.genesis(file));
    while (next.isPresent()) {
      Link link = readBlock(next.get());
      walked.add(link);
      next = link.block().next();
    }
    list = walked;
    content = assemble();
    return content;
  }

  private Link readBlock(BlockName name) throws IOException {
    TaggedValue pair = Waiter.BLOCKING.await(register(name).cvrRead());
    if (!pair.tag().equals(Tag.ZERO)) {
      return Link.of(name, pair);
    } else if (name.equals(BlockName.genesis(file))) {
      return new Link(name, Tag.ZERO, Block.UNWRITTEN);
    }
    throw new IOException("the list is broken: it leads to " + name + ", which was never written");
  }

  private Bytes assemble() {
    List<Piece> pieces = pieces();
    ByteBuffer whole = ByteBuffer.allocate(pieces.stream().mapToInt(p -> p.data().length()).sum());
    pieces.forEach(piece -> whole.put(piece.data().asBuffer()));
    return Bytes.wrap(whole.array());
  }

  @Override
  public Bytes base() throws IOException {
    return content == null ? read() : content;
  }

  @Override
  public boolean update(Bytes edited) throws IOException {
    Map<Integer, BlockUpdate> updates = BlockUpdate.between(pieces(), sizes.divide(edited));
    content = null;
    boolean prevailed = true;
    List<Link> updated = new ArrayList<>();
    for (int i = 0; i < list.size(); i++) {
      Link link = list.get(i);
      BlockUpdate update = updates.get(i);
      Optional<List<Link>> written =
          update == null ? Optional.of(List.of(link)) : write(link, update);
      prevailed &= written.isPresent();
      updated.addAll(written.orElse(List.of(link)));
    }
    list = updated;
    content = prevailed ? edited : null;
    return prevailed;
  }

  /**
   * New blocks are written last to first, so that no pointer ever leads to a missing block.
   *
   * @return the block and its new followers, or nothing if another writer changed it first
   */
  private Optional<List<Link>> write(Link link, BlockUpdate update) throws IOException {
    Deque<Link> written = new ArrayDeque<>();
    Optional<BlockName> next = link.block().next();
    for (int i = update.inserted().size() - 1; i >= 0; i--) {
      BlockName name = new BlockName(file, client, ++blocksCreated);
      written.addFirst(
          cvrWrite(name, Tag.ZERO, new Block(update.inserted().get(i), next))
              .orElseThrow(() -> new IOException(name + " exists; give each client its own id")));
      next = Optional.of(name);
    }
    return cvrWrite(link.name(), link.version(), new Block(update.data(), next))
        .map(
            first -> {
              written.addFirst(first);
              return List.copyOf(written);
            });
  }

  private Optional<Link> cvrWrite(BlockName name, Tag version, Block block) throws IOException {
    CoverableRegister.Outcome outcome =
        Waiter.BLOCKING.await(register(name).cvrWrite(version, block.encode()));
    return outcome.changed() ? Optional.of(Link.of(name, outcome.pair())) : Optional.empty();
  }

  private List<Piece> pieces() {
    return list.stream().map(link -> link.block().piece()).toList();
  }

  private CoverableRegister register(BlockName name) {
    return registers.computeIfAbsent(name, key -> memory.apply(key.key()));
  }
}
