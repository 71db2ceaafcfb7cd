package org.coaresfs.consensus.ratis;

import java.time.Duration;
import java.util.List;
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

  private RatisSettings() {}

  static RaftProperties of(ServerSettings settings) {
    RaftProperties properties = new RaftProperties();
    RaftConfigKeys.Rpc.setType(properties, new PacedGrpc());
    GrpcConfigKeys.Server.setHost(properties, settings.listen().getAddress().getHostAddress());
    GrpcConfigKeys.Server.setPort(properties, settings.listen().getPort());
    // A heartbeat on a channel of its own overtakes entries, and has the follower refuse them.
    GrpcConfigKeys.Server.setHeartbeatChannel(properties, false);
    RaftServerConfigKeys.setStorageDir(properties, List.of(settings.logDirectory().toFile()));
    setTimes(properties);
    setLog(properties);
    RaftServerConfigKeys.Snapshot.setAutoTriggerEnabled(properties, true);
    RaftServerConfigKeys.Snapshot.setAutoTriggerThreshold(properties, settings.snapshotEntries());
    RaftServerConfigKeys.Log.setPurgeUptoSnapshotIndex(properties, true);
    RaftServerConfigKeys.Log.setPurgeGap(properties, 1);
    RaftServerConfigKeys.Log.setPurgePreservationLogNum(
        properties, Math.min(ENTRIES_KEPT, settings.snapshotEntries() / 4));
    return properties;
  }

  private static void setTimes(RaftProperties properties) {
    RaftServerConfigKeys.Rpc.setTimeoutMin(properties, millis(ELECTION_TIMEOUT.toMillis()));
    RaftServerConfigKeys.Rpc.setTimeoutMax(properties, millis(2 * ELECTION_TIMEOUT.toMillis()));
    RaftServerConfigKeys.Rpc.setFirstElectionTimeoutMin(properties, millis(100));
    RaftServerConfigKeys.Rpc.setFirstElectionTimeoutMax(properties, millis(500));
    RaftServerConfigKeys.LeaderElection.setLeaderStepDownWaitTime(properties, millis(1000));
    RaftServerConfigKeys.setStagingTimeout(properties, millis(15_000));
    RaftServerConfigKeys.setCloseThreshold(properties, TimeDuration.valueOf(3650, TimeUnit.DAYS));
    // The state remembers replies itself, so Ratis's own cache of them is only a cost.
    RaftServerConfigKeys.RetryCache.setExpiryTime(properties, millis(2000));
  }

  private static void setLog(RaftProperties properties) {
    RaftServerConfigKeys.Log.setLogMetadataEnabled(properties, false);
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

  static Parameters parameters(ServerSettings settings, JoinerVotes votes) {
    Parameters parameters = new Parameters();
    GrpcConfigKeys.Server.setServicesCustomizer(
        parameters, (server, types) -> server.intercept(votes));
    settings
        .tls()
        .ifPresent(
            own ->
                GrpcConfigKeys.TLS.setConf(
                    parameters, new GrpcTlsConfig(own.keys(), own.trustInNodes(), true)));
    return parameters;
  }

  private static TimeDuration millis(long millis) {
    return TimeDuration.valueOf(millis, TimeUnit.MILLISECONDS);
  }
}
