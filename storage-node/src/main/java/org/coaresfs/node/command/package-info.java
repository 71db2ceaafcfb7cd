/**
 * The admin commands, one to a file. They block their caller, and reach the volume only through the
 * node's clients.
 */
@NullMarked
package org.coaresfs.node.command;

import org.jspecify.annotations.NullMarked;
