/**
 * The commands {@code history} and {@code restore}. They reach the volume only by system calls on a
 * mount, so they can do no more than their user.
 */
@NullMarked
package org.coaresfs.cli.undo;

import org.jspecify.annotations.NullMarked;
