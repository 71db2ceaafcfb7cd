/** The command info. It asks a mount through an extended attribute, or else the nodes. */
@NullMarked
package org.coaresfs.cli.info;

import org.jspecify.annotations.NullMarked;
