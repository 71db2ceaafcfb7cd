package org.coaresfs.namespace.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.coaresfs.namespace.testing.Calls.ACCESS;
import static org.coaresfs.namespace.testing.Calls.DIRECTORY;
import static org.coaresfs.namespace.testing.Calls.FILE;
import static org.coaresfs.namespace.testing.Calls.at;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.coaresfs.namespace.names.AttributeUpdate;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Listing;
import org.coaresfs.namespace.names.RenameMode;
import org.coaresfs.namespace.names.XattrMode;
import org.coaresfs.namespace.past.Origin;
import org.coaresfs.namespace.past.SnapshotRecord;
import org.coaresfs.namespace.past.Usage;
import org.coaresfs.namespace.sessions.FileLock;
import org.coaresfs.namespace.sessions.HeldLock;
import org.coaresfs.namespace.sessions.LockOwner;
import org.coaresfs.namespace.sessions.Orphan;
import org.coaresfs.namespace.sessions.Renewal;
import org.coaresfs.namespace.sessions.SessionId;
import org.coaresfs.namespace.testing.LocalGroup;
import org.coaresfs.namespace.testing.MemoryStore;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.MalformedException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class FormatTest {
  private static final InodeId TWO = new InodeId(2);
  private static final SessionId SESSION = new SessionId(5);
  private static final Bytes KEY = Bytes.utf8("user.k");
  private static final HeldLock LOCK =
      new HeldLock(SESSION, new FileLock(new LockOwner(1, false), FileLock.Mode.SHARED, 3, 9, 77));

  private static final List<PastCommand> PAST_COMMANDS =
      List.of(
          new PastCommand.RaiseLevel(1, 0),
          new PastCommand.Configure(Optional.of(Duration.ofHours(1)), Optional.of("daily:7")),
          new PastCommand.Account(new Usage(Instant.EPOCH, 1, 2, 3)),
          new PastCommand.BeginEpoch(LocalGroup.VIEW.nextEpoch()),
          new PastCommand.Cut("one"),
          new PastCommand.HoldCut(3),
          new PastCommand.AddSnapshot(new SnapshotRecord("one", 3, Instant.EPOCH, true, KEY), 0),
          new PastCommand.AbandonCut(3),
          new PastCommand.DeleteSnapshot("one"),
          new PastCommand.Introduce("host"),
          new PastCommand.Keep(TWO, -1, KEY),
          new PastCommand.RemoveFor(77, at("d"), true),
          new PastCommand.Age(),
          new PastCommand.ForgetBelow(9));

  private static final List<PastQuery> PAST_QUERIES =
      List.of(
          new PastQuery.Survey(),
          new PastQuery.FrozenRows(3, KEY),
          new PastQuery.FindSnapshot("one"),
          new PastQuery.SnapshotsAfter(1),
          new PastQuery.Tenures(at("a"), Bytes.EMPTY),
          new PastQuery.Names(InodeId.ROOT, KEY),
          new PastQuery.Versions(TWO, KEY),
          new PastQuery.AllVersions(KEY),
          new PastQuery.KeptAttributes(TWO),
          new PastQuery.KeptLink(TWO),
          new PastQuery.KeptXattr(TWO, KEY),
          new PastQuery.KeptAmong(List.of(TWO)));

  private static final List<Command> COMMANDS =
      with(
          PAST_COMMANDS.stream().map(Command.OnPast::new),
          new Command.Create(at("a"), FILE, true),
          new Command.Create(at("d"), DIRECTORY, false),
          new Command.Link(TWO, at("b")),
          new Command.Remove(at("a"), false),
          new Command.Rename(
              at("b"), at(new InodeId(3), "d"), RenameMode.REPLACE, Optional.empty()),
          new Command.Rename(at("d"), at("a"), RenameMode.EXCHANGE, Optional.of(TWO)),
          new Command.Update(
              TWO,
              new AttributeUpdate(
                  Optional.of(0600),
                  Optional.empty(),
                  Optional.of(4),
                  Optional.of(Instant.MIN),
                  Optional.empty())),
          new Command.SetXattr(TWO, KEY, KEY, XattrMode.EITHER),
          new Command.RemoveXattr(TWO, KEY),
          new Command.Renew(new Renewal(SESSION, true, 9, 1, List.of(TWO))),
          new Command.SetLock(TWO, LOCK),
          new Command.Fenced(TWO, 8),
          new Command.EndSession(SESSION),
          new Command.ProposeView(LocalGroup.VIEW.nextEpoch()),
          new Command.Found(LocalGroup.VIEW, ACCESS),
          new Command.NoSpace());

  private static final List<Query> QUERIES =
      with(
          PAST_QUERIES.stream().map(Query.OnPast::new),
          new Query.Lookup(at("a")),
          new Query.GetAttributes(TWO),
          new Query.ReadLink(TWO),
          new Query.GetXattr(TWO, KEY),
          new Query.ListDirectory(InodeId.ROOT, Long.MAX_VALUE, 2),
          new Query.TestLock(TWO, LOCK),
          new Query.Summarise(),
          new Query.Reclaimed(List.of(TWO)),
          new Query.OrphansAfter(new Orphan(7, TWO)),
          new Query.AnyOfFirstRelease(),
          new Query.PathOf(TWO));

  static LongStream seeds() {
    return LongStream.range(0, 30);
  }

  @Test
  void everyKindOfCallComesBackAsItWas() {
    assertThat(COMMANDS.stream().<Class<?>>map(Object::getClass))
        .containsOnly(Command.class.getPermittedSubclasses());
    assertThat(QUERIES.stream().<Class<?>>map(Object::getClass))
        .containsOnly(Query.class.getPermittedSubclasses());
    assertThat(PAST_COMMANDS.stream().<Class<?>>map(Object::getClass))
        .containsOnly(PastCommand.class.getPermittedSubclasses());
    assertThat(PAST_QUERIES.stream().<Class<?>>map(Object::getClass))
        .containsOnly(PastQuery.class.getPermittedSubclasses());
    for (Call.Envelope call : calls(1)) {
      assertThat(Call.Envelope.decode(call.encode())).isEqualTo(call);
    }
  }

  @Test
  void theLogKeepsTheBytesThatEarlierReleasesWrote() {
    Submission removal = new Submission(1, 2, 2, Instant.EPOCH, new Command.Remove(at("a"), true));

    assertThat(new LogEntry(7, List.of(removal)).encode().toHex())
        .isEqualTo("010701" + "0000000000000001" + "0202" + "0000" + "03" + "010161" + "01");
  }

  @Test
  void newerFormatsAreRefused() {
    Bytes newer = Bytes.wrap(new byte[] {2, 0, 0});

    assertThatThrownBy(() -> LogEntry.decode(newer)).hasMessageContaining("upgrade");
    assertThatThrownBy(() -> Call.Envelope.decode(newer)).hasMessageContaining("upgrade");
  }

  /** In the log it would be three times as long, and no replica could read that entry. */
  @Test
  void aHostsNameThatIsNotTextIsRefusedAtOnce() {
    String host = "x".repeat(Origin.MAX_HOST_BYTES);
    Command introduce = new Command.OnPast(new PastCommand.Introduce(host));
    Call call = new Call.Submit(new Submission(1, 1, 1, Instant.EPOCH, introduce));
    byte[] sent = new Call.Envelope(1, call).encode().toArray();
    Arrays.fill(sent, sent.length - host.length(), sent.length, (byte) 0xE4);

    assertThatThrownBy(() -> Call.Envelope.decode(Bytes.wrap(sent)))
        .isInstanceOf(MalformedException.class)
        .hasMessageContaining("UTF-8");
  }

  /** A command that threw would stop every replica, and again at each start. */
  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void aDamagedCallIsMalformedOrHarmless(long seed) throws IOException {
    Random random = new Random(seed);
    LocalGroup group = new LocalGroup(new MemoryStore());
    group.client.policy().raiseLevel((int) (seed % 2), LocalGroup.VIEW).join();
    int served = 0;
    for (int round = 0; round < 100; round++) {
      for (Call.Envelope intact : calls(round)) {
        Call call =
            decoded(damage(intact.encode(), random), Call.Envelope::decode).orElse(intact).call();
        if (call instanceof Call.Submit submit) {
          served += group.apply(submit.submission()).get(0) == 0 ? 1 : 0;
        } else if (call instanceof Call.Ask ask) {
          group.state.answer(ask.query());
        }
      }
      group.pass(Duration.ofSeconds(random.nextInt(20)));
    }
    assertThat(served).isGreaterThan(300);
    assertThat(group.client.namespace().attributes(InodeId.ROOT).join().isDirectory()).isTrue();
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void aDamagedAnswerIsMalformedOrAnotherAnswer(long seed) throws IOException {
    Random random = new Random(seed);
    LocalGroup group = new LocalGroup(new MemoryStore());
    group.client.namespace().create(at("a"), FILE, true).join();
    Bytes listing = group.state.answer(new Query.ListDirectory(InodeId.ROOT, 0, 9));
    Answer intact =
        new Answer(
            Optional.of(listing), Optional.of(LocalGroup.member(1)), Optional.of(LocalGroup.VIEW));
    for (int round = 0; round < 500; round++) {
      decoded(damage(intact.encode(), random), Answer::decode)
          .ifPresent(answer -> assertThat(Answer.decode(answer.encode())).isEqualTo(answer));
      decoded(damage(listing, random), bytes -> Result.open(bytes, Listing::read))
          .ifPresent(result -> assertThat(result).isDone());
    }
  }

  private static List<Call.Envelope> calls(int round) {
    List<Call> calls = new ArrayList<>(List.of(new Call.Voters(), new Call.Enlist()));
    for (Command command : COMMANDS) {
      long client = 100L * round + calls.size();
      calls.add(new Call.Submit(new Submission(client, 1, 1, Instant.MAX, command)));
    }
    calls.add(new Call.SubmitWhileAlive(LOCK.session(), (Call.Submit) calls.get(2)));
    QUERIES.forEach(query -> calls.add(new Call.Ask(query, false)));
    return calls.stream().map(call -> new Call.Envelope(1, call)).toList();
  }

  private static Bytes damage(Bytes intact, Random random) {
    byte[] bytes = intact.toArray();
    for (int flips = random.nextInt(4); flips > 0; flips--) {
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt(random.nextBoolean() ? 6 : 256);
    }
    int length = random.nextInt(8) == 0 ? random.nextInt(bytes.length + 4) : bytes.length;
    return Bytes.wrap(Arrays.copyOf(bytes, length));
  }

  private static <T> Optional<T> decoded(Bytes bytes, Function<Bytes, T> decoder) {
    try {
      return Optional.of(decoder.apply(bytes));
    } catch (MalformedException e) {
      return Optional.empty();
    }
  }

  @SafeVarargs
  private static <T> List<T> with(Stream<T> last, T... first) {
    List<T> all = new ArrayList<>();
    for (T one : first) {
      all.add(one);
    }
    last.forEach(all::add);
    return all;
  }
}
