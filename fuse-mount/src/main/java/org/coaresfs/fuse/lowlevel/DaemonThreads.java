package org.coaresfs.fuse.lowlevel;

import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;

/** Makes threads that do not keep the process alive. */
public record DaemonThreads(String name) implements ThreadFactory {
  private static final long IDLE_SECONDS = 10;

  /**
   * A pool whose threads end when idle. It needs no shutdown, and so goes on serving the files that
   * stay open beyond an unmount. Its user bounds the queue.
   */
  public ScheduledExecutorService pool(int threads) {
    ScheduledThreadPoolExecutor pool = new ScheduledThreadPoolExecutor(threads, this);
    pool.setKeepAliveTime(IDLE_SECONDS, TimeUnit.SECONDS);
    pool.allowCoreThreadTimeOut(true);
    pool.setRemoveOnCancelPolicy(true);
    return pool;
  }

  @Override
  public Thread newThread(Runnable task) {
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    return thread;
  }
}
