package org.coaresfs.filesystem;

import java.util.concurrent.CompletableFuture;

/**
 * A request for a lock.
 *
 * @param granted completes once the lock is held and the file refreshed
 * @param cancel ends the wait without blocking; {@code granted} then fails with {@code EINTR},
 *     unless the lock was won first
 */
public record LockAttempt(CompletableFuture<Void> granted, Runnable cancel) {}
