/** A small, bounded HTTP server for pages of text. It knows nothing of what they say. */
@NullMarked
package org.coaresfs.cli.monitor.http;

import org.jspecify.annotations.NullMarked;
