/**
 * The values that every process agrees on: ids, tags, configurations and views. Touches only the
 * codec.
 */
@NullMarked
package org.coaresfs.protocol;

import org.jspecify.annotations.NullMarked;
