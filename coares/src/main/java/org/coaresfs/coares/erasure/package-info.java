/**
 * The Reed-Solomon code that turns a value into fragments and back. Pure computation; it may load
 * the ISA-L library, and touches nothing else.
 */
@NullMarked
package org.coaresfs.coares.erasure;

import org.jspecify.annotations.NullMarked;
