/**
 * CoARES: coverable, reconfigurable storage. It has no sockets, disks, clocks or threads of its
 * own. This package is the client's entry and may touch those below it.
 */
@NullMarked
package org.coaresfs.coares;

import org.jspecify.annotations.NullMarked;
