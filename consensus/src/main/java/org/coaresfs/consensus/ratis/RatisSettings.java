package org.coaresfs.consensus.ratis;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.apache.ratis.RaftConfigKeys;
import org.apache.ratis.conf.Parameters;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.grpc.GrpcConfigKeys;
import org.apache.ratis.grpc.GrpcTlsConfig;
import org.apache.ratis.server.RaftServerConfigKeys;
import org.apache.ratis.util.SizeInBytes;
import org.apache.ratis.util.TimeDuration;

/** Where Ratis's defaults do not suit a file system. */
final class RatisSettings {
  /** A follower that has heard from its leader votes for nobody else for this long. */
  static final Duration ELECTION_TIMEOUT = Duration.ofSeconds(1);

  /** Behind a snapshot, so that a follower that lags a little is not sent the whole state. */
  static final long ENTRIES_KEPT = 256;

  /** The election timeout of a voter that must not stand. */
  static final Duration NEVER = Duration.ofDays(10);

  private RatisSettings() {}

  static RaftProperties of(ServerSettings settings, boolean mayStand) {
    RaftProperties properties = new RaftProperties();
    RaftConfigKeys.Rpc.setType(properties, new PacedGrpc());
    GrpcConfigKeys.Server.setHost(properties, settings.listen().getAddress().getHostAddress());
    GrpcConfigKeys.Server.setPort(properties, settings.listen().getPort());
    // A heartbeat on a channel of its own overtakes entries, and has the follower refuse them.
    GrpcConfigKeys.Server.setHeartbeatChannel(properties, false);
    RaftServerConfigKeys.setStorageDir(properties, List.of(settings.logDirectory().toFile()));
    setTimes(properties, mayStand);
    setLog(properties);
    // This leaves only the snapshot at a stop to Ratis.
    RaftServerConfigKeys.Snapshot.setAutoTriggerEnabled(properties, true);
    RaftServerConfigKeys.Snapshot.setAutoTriggerThreshold(properties, Long.MAX_VALUE);
    RaftServerConfigKeys.Log.setPurgeUptoSnapshotIndex(properties, true);
    RaftServerConfigKeys.Log.setPurgeGap(properties, 1);
    RaftServerConfigKeys.Log.setPurgePreservationLogNum(
        properties, Math.min(ENTRIES_KEPT, settings.snapshotEntries() / 4));
    return properties;
  }

  private static void setTimes(RaftProperties properties, boolean mayStand) {
    long election = (mayStand ? ELECTION_TIMEOUT : NEVER).toMillis();
    RaftServerConfigKeys.Rpc.setTimeoutMin(properties, millis(election));
    RaftServerConfigKeys.Rpc.setTimeoutMax(properties, millis(2 * election));
    RaftServerConfigKeys.Rpc.setFirstElectionTimeoutMin(
        properties, millis(mayStand ? 100 : election));
    RaftServerConfigKeys.Rpc.setFirstElectionTimeoutMax(
        properties, millis(mayStand ? 500 : election));
    RaftServerConfigKeys.LeaderElection.setLeaderStepDownWaitTime(properties, millis(1000));
    RaftServerConfigKeys.setStagingTimeout(properties, millis(15_000));
    RaftServerConfigKeys.setCloseThreshold(properties, TimeDuration.valueOf(3650, TimeUnit.DAYS));
    // The state remembers replies itself, so Ratis's own cache of them is only a cost.
    RaftServerConfigKeys.RetryCache.setExpiryTime(properties, millis(2000));
  }

  private static void setLog(RaftProperties properties) {
    RaftServerConfigKeys.Log.setLogMetadataEnabled(properties, false);
    // With this, a batch that is sent again with more entries is acknowledged without them.
    RaftServerConfigKeys.Log.setAppendEntriesComposeEnabled(properties, false);
    // Only its bytes bound the queue, since whoever waits for room holds the log's lock.
    RaftServerConfigKeys.Log.setQueueElementLimit(properties, 1 << 20);
    RaftServerConfigKeys.Log.setSegmentSizeMax(properties, SizeInBytes.valueOf("4MB"));
    RaftServerConfigKeys.Log.setPreallocatedSize(properties, SizeInBytes.valueOf("1MB"));
    RaftServerConfigKeys.Log.setSegmentCacheNumMax(properties, 2);
    RaftServerConfigKeys.Log.setSegmentCacheSizeMax(properties, SizeInBytes.valueOf("16MB"));
    RaftServerConfigKeys.Log.setWriteBufferSize(properties, SizeInBytes.valueOf("3MB"));
    RaftServerConfigKeys.Log.Appender.setBufferByteLimit(properties, SizeInBytes.valueOf("2MB"));
    RaftServerConfigKeys.Log.Appender.setSnapshotChunkSizeMax(
        properties, SizeInBytes.valueOf("1MB"));
    RaftServerConfigKeys.Log.Appender.setWaitTimeMin(properties, TimeDuration.ZERO);
    RaftServerConfigKeys.Log.Appender.setRetryPolicy(properties, "10ms,5, 300ms,2000000000");
  }

  static Optional<GrpcTlsConfig> tls(ServerSettings settings) {
    return settings.tls().map(own -> new GrpcTlsConfig(own.keys(), own.trustInNodes(), true));
  }

  static Parameters parameters(Gate gate, Senders senders) {
    Parameters parameters = new Parameters();
    parameters.put(Senders.class.getName(), senders, Senders.class);
    GrpcConfigKeys.Server.setServicesCustomizer(
        parameters, (server, types) -> server.intercept(gate));
    senders.tls().ifPresent(tls -> GrpcConfigKeys.TLS.setConf(parameters, tls));
    return parameters;
  }

  private static TimeDuration millis(long millis) {
    return TimeDuration.valueOf(millis, TimeUnit.MILLISECONDS);
  }
}
