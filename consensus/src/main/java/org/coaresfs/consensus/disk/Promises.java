package org.coaresfs.consensus.disk;

import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Properties;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.thirdparty.com.google.protobuf.InvalidProtocolBufferException;
import org.coaresfs.protocol.codec.Bytes;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The term, the vote and the voters. Ratis keeps them in files without checksums, and does not sync
 * their names. So they are kept here too, before anyone can rely on them, and Ratis's files are
 * made from this one at each start. Either copy restores the other. Guarded by this.
 */
public final class Promises {
  private static final Logger LOG = LoggerFactory.getLogger(Promises.class);
  private static final int MAX_VOTE_BYTES = 256;

  /** Whom this node has voted for in a term; empty for nobody. */
  private record Vote(long term, String candidate) {}

  private record Kept(Vote vote, Optional<LogEntryProto> voters) {}

  private final VoterFiles files;
  private Optional<Vote> vote;
  private Optional<LogEntryProto> voters;

  /** Takes the best of both copies, and writes nothing. */
  Promises(VoterFiles files) throws IOException {
    this.files = files;
    Optional<Kept> own = readOwn();
    Optional<Vote> ratis = readRatisVote();
    // Ratis is ahead between its write and the one here.
    vote =
        own.map(Kept::vote)
            .filter(kept -> ratis.isEmpty() || ratis.get().term() <= kept.term())
            .or(() -> ratis);
    voters = own.isPresent() && own.get().voters().isPresent() ? own.get().voters() : ratisVoters();
  }

  /** Nothing if both copies are lost. */
  public synchronized OptionalLong term() {
    return vote.stream().mapToLong(Vote::term).findAny();
  }

  synchronized Optional<LogEntryProto> voters() {
    return voters;
  }

  /**
   * Squares what was read with the log.
   *
   * @param last the latest entry of which there is a trace
   */
  synchronized void reconcile(Position last) throws IOException {
    vote = vote.filter(known -> known.term() >= last.term());
    // Release 0.1.0 may have run here meanwhile, and changed only Ratis's file.
    long own = voters.map(LogEntryProto::getIndex).orElse(-1L);
    Optional<LogEntryProto> later =
        ratisVoters().filter(entry -> entry.getIndex() > own && entry.getIndex() <= last.index());
    voters = later.isPresent() ? later : voters;
  }

  /** A later vote may have been cast, of which there is no trace. */
  synchronized void doubtVote() {
    vote = Optional.empty();
  }

  /** Takes this as the term and the vote, in place of none. An empty name is nobody. */
  public synchronized void assume(long term, String candidate) {
    vote = Optional.of(new Vote(term, candidate));
  }

  /** Makes both copies whole. Ratis must not be running, and the term must be known. */
  public synchronized void restore() throws IOException {
    Vote known = vote.orElseThrow();
    if (!readRatisVote().equals(vote)) {
      String text = "term=" + known.term() + "\nvotedFor=" + known.candidate() + "\n";
      Durable.replace(files.ratisVote(), text.getBytes(StandardCharsets.UTF_8));
    }
    if (voters.isEmpty()) {
      Files.deleteIfExists(files.ratisVoters());
    } else if (!ratisVoters().equals(voters)) {
      Durable.replace(files.ratisVoters(), voters.get().toByteArray());
    }
    if (!isOwnFileWhole()) {
      save(known, voters);
    }
  }

  /** Returns once this term and vote, or later ones, are durable. */
  public synchronized void keep(long term, String candidate) throws IOException {
    Vote known = vote.orElseThrow();
    if (term > known.term()
        || (term == known.term() && known.candidate().isEmpty() && !candidate.isEmpty())) {
      save(new Vote(term, candidate), voters);
    }
  }

  public synchronized void keep(LogEntryProto configuration) throws IOException {
    if (!voters.equals(Optional.of(configuration))) {
      save(vote.orElseThrow(), Optional.of(configuration));
    }
  }

  /** Ratis may be just ahead of this file, so ask twice before believing in damage. */
  public synchronized void check() throws IOException {
    if (!isOwnFileWhole()) {
      throw new DamageException(files.promises(), "it is not as it was written");
    } else if (readRatisVote().filter(its -> its.term() >= term().orElseThrow()).isEmpty()) {
      throw new DamageException(files.ratisVote(), "it does not hold the term");
    } else if (!ratisVoters()
        .map(LogEntryProto::getConfigurationEntry)
        .equals(voters.map(LogEntryProto::getConfigurationEntry))) {
      throw new DamageException(files.ratisVoters(), "it does not hold the voters");
    }
  }

  private boolean isOwnFileWhole() throws IOException {
    return readOwn().equals(vote.map(known -> new Kept(known, voters)));
  }

  private void save(Vote next, Optional<LogEntryProto> nextVoters) throws IOException {
    files.syncSegmentNames();
    Durable.replace(
        files.promises(),
        Durable.record(
            out ->
                out.varint(next.term())
                    .string(next.candidate())
                    .bytes(nextVoters.map(v -> Bytes.wrap(v.toByteArray())).orElse(Bytes.EMPTY))));
    vote = Optional.of(next);
    voters = nextVoters;
  }

  private Optional<Kept> readOwn() throws IOException {
    return Durable.readRecord(
        files.promises(),
        in ->
            new Kept(
                new Vote(in.natural(), in.string(MAX_VOTE_BYTES)),
                parseVoters(in.bytes(Integer.MAX_VALUE).toArray())));
  }

  private Optional<Vote> readRatisVote() throws IOException {
    String text = new String(Durable.readOrNothing(files.ratisVote()), StandardCharsets.UTF_8);
    try {
      Properties fields = new Properties();
      fields.load(new StringReader(text));
      long term = Long.parseLong(fields.getProperty("term", ""));
      return Optional.ofNullable(fields.getProperty("votedFor"))
          .filter(candidate -> term >= 0 && candidate.matches("\\w{0,64}"))
          .map(candidate -> new Vote(term, candidate));
    } catch (IllegalArgumentException e) {
      LOG.debug("{} holds no term", files.ratisVote(), e);
      return Optional.empty();
    }
  }

  private Optional<LogEntryProto> ratisVoters() throws IOException {
    return parseVoters(Durable.readOrNothing(files.ratisVoters()));
  }

  private static Optional<LogEntryProto> parseVoters(byte[] bytes) {
    try {
      return Optional.of(LogEntryProto.parseFrom(bytes).toBuilder().clearTerm().build())
          .filter(entry -> entry.getConfigurationEntry().getPeersCount() > 0);
    } catch (InvalidProtocolBufferException e) {
      LOG.debug("A list of voters is damaged", e);
      return Optional.empty();
    }
  }
}
