package org.coaresfs.protocol.security;

import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.util.List;

/** What a certificate entitles its holder to. */
public enum Role {
  /** Reads and changes files. */
  CLIENT,
  /** Also serves, votes, reconfigures and collects. */
  NODE;

  private static final String SERVER_AUTHENTICATION = "1.3.6.1.5.5.7.3.1";

  /** A node's certificate is one that says that it may serve. */
  public static Role of(X509Certificate certificate) throws CertificateParsingException {
    List<String> usages = certificate.getExtendedKeyUsage();
    return usages != null && usages.contains(SERVER_AUTHENTICATION) ? NODE : CLIENT;
  }
}
