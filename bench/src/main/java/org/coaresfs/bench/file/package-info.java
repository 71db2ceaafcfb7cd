/**
 * A shared file in the paper's two forms, whole and fragmented, and in the product's. Touches the
 * chunker, coverable registers and the client API.
 */
@NullMarked
package org.coaresfs.bench.file;

import org.jspecify.annotations.NullMarked;
