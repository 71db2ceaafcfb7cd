/**
 * The namespace as its clients see it: inodes, names and extended attributes. Touches only the
 * codec.
 */
@NullMarked
package org.coaresfs.namespace.names;

import org.jspecify.annotations.NullMarked;
