/** Who a peer is: certificates, roles and TLS. Touches nothing else in this module. */
@NullMarked
package org.coaresfs.protocol.security;

import org.jspecify.annotations.NullMarked;
