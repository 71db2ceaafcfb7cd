/**
 * The admin protocol: versioned JSON lines on a Unix socket, with its server and client. It touches
 * only the JDK and Jackson's streaming core, so that a command starts quickly.
 */
@NullMarked
package org.coaresfs.node.admin;

import org.jspecify.annotations.NullMarked;
