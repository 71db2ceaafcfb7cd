/** {@code coaresfs admin} and its subcommands. Talks to a node only through its admin socket. */
@NullMarked
package org.coaresfs.cli.admin;

import org.jspecify.annotations.NullMarked;
