/**
 * JMH benchmarks of the loops that every stored byte passes through. Touches the chunker and the
 * erasure code.
 */
@NullMarked
package org.coaresfs.bench.micro;

import org.jspecify.annotations.NullMarked;
