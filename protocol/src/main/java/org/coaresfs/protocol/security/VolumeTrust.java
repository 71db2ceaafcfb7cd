package org.coaresfs.protocol.security;

import java.io.IOException;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.List;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509ExtendedTrustManager;
import javax.net.ssl.X509TrustManager;

/**
 * Trusts what the volume's authority has signed. Host names play no part: that authority signs for
 * nothing else, and all nodes are trusted alike, so a node's certificate is good at any address.
 */
final class VolumeTrust extends X509ExtendedTrustManager {
  private final X509TrustManager signed;
  private final Role callers;

  /** Callers must have at least this role. Whoever is called must be a node. */
  VolumeTrust(List<X509Certificate> authorities, Role callers)
      throws GeneralSecurityException, IOException {
    KeyStore anchors = KeyStore.getInstance("JKS");
    anchors.load(null, null);
    for (X509Certificate authority : authorities) {
      anchors.setCertificateEntry("authority-" + anchors.size(), authority);
    }
    TrustManagerFactory factory = TrustManagerFactory.getInstance("PKIX");
    factory.init(anchors);
    this.signed = (X509TrustManager) factory.getTrustManagers()[0];
    this.callers = callers;
  }

  private void check(X509Certificate[] chain, Role needed) throws CertificateException {
    X509Certificate own = chain[0];
    try {
      own.checkValidity();
    } catch (CertificateException e) {
      throw new CertificateException(
          "the certificate is valid only from "
              + own.getNotBefore().toInstant()
              + " to "
              + own.getNotAfter().toInstant()
              + "; check the clock, or issue a new one with 'coaresfs certs'",
          e);
    }
    try {
      // Nodes call each other too, so every certificate must pass as a caller's.
      signed.checkClientTrusted(chain, own.getPublicKey().getAlgorithm());
    } catch (CertificateException e) {
      throw new CertificateException(
          "the certificate is not from this volume's authority; issue all of them from one 'coaresfs certs' directory",
          e);
    }
    if (needed == Role.NODE && Role.of(own) != Role.NODE) {
      throw new CertificateException(
          "the certificate is a client's; a node needs one from 'coaresfs certs node'");
    }
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type) throws CertificateException {
    check(chain, callers);
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type, Socket socket)
      throws CertificateException {
    check(chain, callers);
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type, SSLEngine engine)
      throws CertificateException {
    check(chain, callers);
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type) throws CertificateException {
    check(chain, Role.NODE);
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type, Socket socket)
      throws CertificateException {
    check(chain, Role.NODE);
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type, SSLEngine engine)
      throws CertificateException {
    check(chain, Role.NODE);
  }

  @Override
  public X509Certificate[] getAcceptedIssuers() {
    return signed.getAcceptedIssuers();
  }
}
