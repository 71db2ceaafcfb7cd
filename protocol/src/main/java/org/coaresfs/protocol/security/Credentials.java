package org.coaresfs.protocol.security;

import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.TrustManager;

/** A process's certificate and key, and the authority that it trusts. Immutable. */
public final class Credentials {
  public static final String AUTHORITY_FILE = "ca.pem";
  public static final String CERTIFICATE_FILE = "cert.pem";
  public static final String KEY_FILE = "key.pem";

  private static final String[] PROTOCOLS = {"TLSv1.3"};
  private static final String[] CIPHERS = {
    "TLS_AES_128_GCM_SHA256", "TLS_AES_256_GCM_SHA384", "TLS_CHACHA20_POLY1305_SHA256"
  };

  private final X509Certificate certificate;
  private final KeyManager keys;
  private final VolumeTrust nodesOnly;
  private final SSLContext context;

  private Credentials(
      List<X509Certificate> authorities, X509Certificate[] chain, PrivateKey key, Role role)
      throws GeneralSecurityException, IOException {
    new VolumeTrust(authorities, role).checkClientTrusted(chain, key.getAlgorithm());
    checkPair(chain[0], key);
    KeyStore store = KeyStore.getInstance("JKS");
    store.load(null, null);
    store.setKeyEntry("own", key, new char[0], chain);
    KeyManagerFactory factory = KeyManagerFactory.getInstance("SunX509");
    factory.init(store, new char[0]);
    certificate = chain[0];
    keys = factory.getKeyManagers()[0];
    nodesOnly = new VolumeTrust(authorities, Role.NODE);
    context = SSLContext.getInstance(PROTOCOLS[0]);
    context.init(
        factory.getKeyManagers(),
        new TrustManager[] {new VolumeTrust(authorities, Role.CLIENT)},
        null);
  }

  /**
   * Reads the three files of a directory, and checks them as a peer will.
   *
   * @param role what they are needed for; a node's serve a client too
   */
  public static Credentials load(Path directory, Role role) throws IOException {
    List<X509Certificate> authorities = Pem.certificates(directory.resolve(AUTHORITY_FILE));
    List<X509Certificate> chain = Pem.certificates(directory.resolve(CERTIFICATE_FILE));
    PrivateKey key =
        Pem.key(directory.resolve(KEY_FILE), chain.get(0).getPublicKey().getAlgorithm());
    try {
      return new Credentials(authorities, chain.toArray(new X509Certificate[0]), key, role);
    } catch (GeneralSecurityException e) {
      throw new IOException(
          "cannot use " + directory.resolve(CERTIFICATE_FILE) + ": " + e.getMessage(), e);
    }
  }

  private static void checkPair(X509Certificate certificate, PrivateKey key)
      throws GeneralSecurityException {
    Signature signature =
        Signature.getInstance(
            switch (key.getAlgorithm()) {
              case "EC" -> "SHA256withECDSA";
              case "RSA" -> "SHA256withRSA";
              default -> key.getAlgorithm();
            });
    signature.initSign(key);
    byte[] signed = signature.sign();
    signature.initVerify(certificate.getPublicKey());
    if (!signature.verify(signed)) {
      throw new GeneralSecurityException(
          KEY_FILE + " belongs to another certificate; copy the directory whole");
    }
  }

  public Instant expiry() {
    return certificate.getNotAfter().toInstant();
  }

  /** One end of a connection, on which both ends must show a certificate. */
  public SSLEngine newEngine(boolean calling) {
    SSLEngine engine = context.createSSLEngine();
    engine.setUseClientMode(calling);
    engine.setNeedClientAuth(true);
    engine.setEnabledProtocols(PROTOCOLS);
    engine.setEnabledCipherSuites(CIPHERS);
    return engine;
  }

  /** For a library that does its own TLS. */
  public KeyManager keys() {
    return keys;
  }

  /** For a port that only nodes may call. */
  public TrustManager trustInNodes() {
    return nodesOnly;
  }
}
