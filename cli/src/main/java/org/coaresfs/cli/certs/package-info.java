/**
 * A volume's certificate authority, and the command that works it. Touches Bouncy Castle and the
 * protocol's credentials.
 */
@NullMarked
package org.coaresfs.cli.certs;

import org.jspecify.annotations.NullMarked;
