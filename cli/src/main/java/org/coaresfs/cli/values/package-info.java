/**
 * Sizes, durations and other values as people write and read them. May use protocol, and process
 * for relative paths.
 */
@NullMarked
package org.coaresfs.cli.values;

import org.jspecify.annotations.NullMarked;
