/** Turns measurements into CSV and plots. Touches only the experiments' records. */
@NullMarked
package org.coaresfs.bench.report;

import org.jspecify.annotations.NullMarked;
