/**
 * The {@code mount} command and its options. It joins a client of the volume to the FUSE adapter.
 */
@NullMarked
package org.coaresfs.cli.mount;

import org.jspecify.annotations.NullMarked;
