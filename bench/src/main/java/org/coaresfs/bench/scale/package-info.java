/**
 * Times the upkeep of a volume with millions of names, on nodes that are processes of their own. It
 * uses them only as a client and an administrator do.
 */
@NullMarked
package org.coaresfs.bench.scale;

import org.jspecify.annotations.NullMarked;
