/** Snapshots, history and the settings that govern them, as clients and nodes ask for them. */
@NullMarked
package org.coaresfs.namespace.past;

import org.jspecify.annotations.NullMarked;
