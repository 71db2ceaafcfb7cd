package org.coaresfs.simulator.schedules;

class CollectionSchedulesTest extends Story {
  private static final Bytes X = Bytes.utf8("the block x");
  private static final BlockId X_ID = BlockId.of(X);

  private CompletableFuture<StrictRegister.Outcome> commitX(StrictRegister register, BlockHold hold) {
    return register.cvrWrite(register.prepare(Versioned.ABSENT.version(), fileOf(X), List.of(hold)));
  }

  private CompletableFuture<Freed> round(Client driver) {
    return driver.process().spawn(collector(driver)::round);
  }

  private void assertFileIsWhole() {
    Client reader = cluster.client("reader");
    assertThat(read(reader).payload()).isEqualTo(fileOf(X));
    assertThat(await(reader.coares().blocks().get(X_ID))).isEqualTo(X);
  }

  @Test
  void aVersionWhoseBlockWasSweptCannotBeWrittenBack() {
    volumeOn("abc", THREE_COPIES);
    Client ann = cluster.client("ann");
    BlockHold hold = upload(ann, X);
    dieWithPutMissing("bc", ann, () -> commitX(ann.coares().strict(KEY), hold));

    Client reader = cluster.client("slow reader");
    Gate deafToC = hold(reader, Call.of(Request.GetStrict.class).and(Call.to("c")));
    Gate writeBack = hold(reader, STRICT_PUTS);
    var slowRead = reader.coares().strict(KEY).read();
    settle();
    assertThat(writeBack.waiting()).as("the reader has fetched V").isEqualTo(3);

    // Bob builds on V without x. Only a gets his put, and c never hears of his claim.
    Client bob = cutOffFrom("c", "bob");
    dieWithPutMissing("b", bob, () -> emptyTheFile(bob));
    Client driver = cluster.client("collector", Duration.ofSeconds(1));
    hold(driver, Call.of(Request.GetStrict.class));
    await(gc(driver));
    assertThat(cluster.fragmentsOf(X_ID)).as("x is swept").isZero();

    cluster.node("a").crash();
    deafToC.open();
    writeBack.open();

    assertThat(await(slowRead)).isEqualTo(Versioned.ABSENT);
    assertThat(read(cluster.client("next reader"))).isEqualTo(Versioned.ABSENT);
  }

  private CompletableFuture<?> emptyTheFile(Client writer) {
    try {
      Request peek = new Request.GetStrict(1, 0, KEY, Tag.ZERO, Tag.ZERO);
      Reply onA = Futures.result(cluster.node("a").replica().handle(peek));
      StrictValue v = StrictValue.decode(((Reply.StrictState) onA).value().orElseThrow());
      return write(writer, new Versioned(v.version(), v.payload()), "");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Test
  void aBlockThatAMoveLeftInPlaceKeepsItsWritersStamp() {
    volumeOn("abcde", Scheme.replica(5));
    Client ann = cluster.client("ann");
    BlockHold hold = upload(ann, X);
    await(round(cluster.client("first collector")));
    settle();
    Gate unstamped = hold(ann, Call.to("de"));
    assertThat(await(ann.coares().blocks().restampHolds())).isEqualTo(1);
    unstamped.stopHolding();

    reconfigure("de", Scheme.replica(2));
    await(round(cluster.client("second collector")));

    assertThat(await(commitX(ann.coares().strict(KEY), hold)).changed()).isTrue();
    assertFileIsWhole();
  }

  @Test
  void aFirstPutOnANodeThatWasRemovedStaysGoneWhenTheNodeIsAddedAgain() {
    volumeOn("abc", THREE_COPIES);
    Client ann = cluster.client("ann");
    BlockHold hold = upload(ann, X);
    dieWithPutMissing("bc", ann, () -> commitX(ann.coares().strictAsCreator(KEY), hold));
    cluster.node("a").crash();
    reconfigure("bcd", THREE_COPIES);
    gc();
    assertThat(cluster.fragmentsOf(X_ID)).as("x is swept").isZero();

    cluster.node("a").start();
    assertThat(cluster.node("a").tagOf(KEY)).isNotEqualTo(Tag.ZERO);
    View proposed = propose("abc", THREE_COPIES);

    assertThat(read(cutOffFrom("c", "while pending"))).isEqualTo(Versioned.ABSENT);
    complete(proposed);
    assertThat(read(cutOffFrom("c", "afterwards"))).isEqualTo(Versioned.ABSENT);
  }

  @Test
  void aFileCommittedJustBeforeTheSnapshotsIsMarked() {
    volumeOn("abc", THREE_COPIES);
    Client ann = cluster.client("ann");
    BlockHold hold = upload(ann, X);
    await(round(cluster.client("first collector")));
    Client driver = cluster.client("second collector");
    Gate beforeSnapshots = holdInEpoch(2, driver, Request.Learn.class);
    var round = round(driver);
    cluster.loop().runUntil(() -> beforeSnapshots.waiting() > 0, Duration.ofSeconds(5));

    // The commit is in epoch 1, so x keeps a stamp that this round does not spare.
    long inode = namespace.create();
    assertThat(await(commitX(ann.coares().strictAsCreator(RegisterKey.of(inode)), hold)).changed()).isTrue();
    assertThat(ann.coares().knownView().get().epoch()).isEqualTo(1);
    beforeSnapshots.open();

    assertThat(await(round)).isEqualTo(Freed.NOTHING);
    assertThat(cluster.fragmentsOf(X_ID)).isEqualTo(3);
  }

  @Test
  void aRoundIsAbandonedIfANodeLosesItsSnapshotInARestart() {
    interruptARound(
        () -> {
          cluster.nodes("abc").forEach(SimulatedNode::crash);
          cluster.nodes("abc").forEach(SimulatedNode::start);
        });
  }

  @Test
  void aRoundIsAbandonedIfAReconfigurationEmptiesItsNodes() {
    interruptARound(() -> reconfigure("cde", THREE_COPIES));
  }

  private void interruptARound(Runnable interruption) {
    volumeOn("abc", THREE_COPIES);
    Client ann = cluster.client("ann");
    await(commitX(ann.coares().strict(KEY), upload(ann, X)));
    await(round(cluster.client("first collector")));
    Client driver = cluster.client("second collector");
    Gate beforeMarking = holdInEpoch(2, driver, Request.ServiceCall.class);
    var round = round(driver);
    assertThat(cluster.loop().runUntil(() -> beforeMarking.waiting() > 0, Duration.ofSeconds(5))).isTrue();

    interruption.run();
    beforeMarking.open();

    assertThat(await(round)).isEqualTo(Freed.NOTHING);
    assertThat(cluster.consensus().decided().epoch()).as("it began afresh").isEqualTo(3);
    assertFileIsWhole();
  }

  private Gate holdInEpoch(long epoch, Client driver, Class<? extends Request> type) {
    return hold(driver, Call.of(type).and(call -> cluster.consensus().decided().epoch() == epoch));
  }
}
