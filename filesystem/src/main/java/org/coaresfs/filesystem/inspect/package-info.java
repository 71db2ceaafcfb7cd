/**
 * What a client can tell an administrator: how it fares, and where a file is stored. It asks the
 * nodes, and changes nothing.
 */
@NullMarked
package org.coaresfs.filesystem.inspect;

import org.jspecify.annotations.NullMarked;
