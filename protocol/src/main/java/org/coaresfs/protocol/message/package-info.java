/**
 * What clients ask of nodes, what nodes answer, and how both are written. Touches the values and
 * the codec.
 */
@NullMarked
package org.coaresfs.protocol.message;

import org.jspecify.annotations.NullMarked;
