/**
 * What nodes ask of one another for status and scrub, and how views spread among them. It may use
 * the transport and the stores' figures.
 */
@NullMarked
package org.coaresfs.node.peer;

import org.jspecify.annotations.NullMarked;
