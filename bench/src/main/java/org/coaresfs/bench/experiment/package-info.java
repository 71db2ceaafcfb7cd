/** The paper's scenarios and workload. Touches the cluster and the shared files. */
@NullMarked
package org.coaresfs.bench.experiment;

import org.jspecify.annotations.NullMarked;
