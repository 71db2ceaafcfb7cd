/**
 * What clients send to the group, and what its log holds. Touches the values of names and sessions.
 */
@NullMarked
package org.coaresfs.namespace.wire;

import org.jspecify.annotations.NullMarked;
