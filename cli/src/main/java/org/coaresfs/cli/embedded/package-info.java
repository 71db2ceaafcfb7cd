/**
 * A whole volume inside one process, for {@code coaresfs up}. Owns the top of its data directory.
 */
@NullMarked
package org.coaresfs.cli.embedded;

import org.jspecify.annotations.NullMarked;
