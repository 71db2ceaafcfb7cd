/** The {@code coaresfs} command, a file per subcommand. May use every other module. */
@NullMarked
package org.coaresfs.cli;

import org.jspecify.annotations.NullMarked;
