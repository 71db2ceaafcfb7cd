package org.coaresfs.cli.certs;

import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.SecureRandom;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.HexFormat;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x500.X500NameBuilder;
import org.bouncycastle.asn1.x500.style.BCStyle;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.coaresfs.protocol.security.Credentials;
import org.coaresfs.protocol.security.Pem;
import org.coaresfs.protocol.security.Role;

/**
 * Signs the certificates of one volume. It is a directory that holds its own certificate and key.
 */
public final class Authority {
  static final String KEY_FILE = "ca-key.pem";

  private static final Duration LIFE = Duration.ofDays(36_500);

  /** A certificate is good from a little before it is made, for hosts whose clocks lag. */
  private static final Duration CLOCK_SKEW = Duration.ofHours(1);

  /** Every node has this host name, for callers such as Prometheus that insist on one. */
  private static final String NODE_NAME = "coaresfs-node";

  private static final int KEY_BITS = 256;
  private static final int SERIAL_BITS = 127;

  private final X509Certificate certificate;
  private final PrivateKey key;
  private final Clock clock;

  private Authority(X509Certificate certificate, PrivateKey key, Clock clock) {
    this.certificate = certificate;
    this.key = key;
    this.clock = clock;
  }

  /** Makes a new authority, in a directory that is missing or empty. */
  public static Authority create(Path directory, Clock clock) throws IOException {
    KeyPair keys = newKeys();
    X500Name name =
        name("CoaresFS volume " + HexFormat.of().toHexDigits(new SecureRandom().nextLong()));
    X509v3CertificateBuilder own =
        draft(name, name, keys.getPublic(), clock.instant(), LIFE)
            .addExtension(Extension.basicConstraints, true, new BasicConstraints(0))
            .addExtension(Extension.keyUsage, true, new KeyUsage(KeyUsage.keyCertSign));
    new PemDirectory()
        .certificate(Credentials.AUTHORITY_FILE, sign(own, keys.getPrivate()))
        .key(KEY_FILE, keys.getPrivate())
        .write(directory);
    return open(directory, clock);
  }

  public static Authority open(Path directory, Clock clock) throws IOException {
    if (!Files.exists(directory.resolve(KEY_FILE))) {
      throw new IOException(directory + " holds no authority; make one with 'coaresfs certs init'");
    }
    X509Certificate certificate =
        Pem.certificates(directory.resolve(Credentials.AUTHORITY_FILE)).get(0);
    return new Authority(
        certificate,
        Pem.key(directory.resolve(KEY_FILE), certificate.getPublicKey().getAlgorithm()),
        clock);
  }

  /** Writes new {@link Credentials} to a directory that is missing or empty. */
  public void issue(Role role, String holder, Duration life, Path directory) throws IOException {
    KeyPair keys = newKeys();
    KeyPurposeId[] purposes =
        role == Role.NODE
            ? new KeyPurposeId[] {KeyPurposeId.id_kp_clientAuth, KeyPurposeId.id_kp_serverAuth}
            : new KeyPurposeId[] {KeyPurposeId.id_kp_clientAuth};
    X509v3CertificateBuilder issued =
        draft(
                X500Name.getInstance(certificate.getSubjectX500Principal().getEncoded()),
                name(holder),
                keys.getPublic(),
                clock.instant(),
                life)
            .addExtension(Extension.basicConstraints, true, new BasicConstraints(false))
            .addExtension(Extension.keyUsage, true, new KeyUsage(KeyUsage.digitalSignature))
            .addExtension(Extension.extendedKeyUsage, false, new ExtendedKeyUsage(purposes));
    if (role == Role.NODE) {
      issued.addExtension(
          Extension.subjectAlternativeName,
          false,
          new GeneralNames(new GeneralName(GeneralName.dNSName, NODE_NAME)));
    }
    try {
      new PemDirectory()
          .certificate(Credentials.AUTHORITY_FILE, certificate.getEncoded())
          .certificate(Credentials.CERTIFICATE_FILE, sign(issued, key))
          .key(Credentials.KEY_FILE, keys.getPrivate())
          .write(directory);
    } catch (GeneralSecurityException e) {
      throw new IOException("the authority's certificate is damaged; restore it", e);
    }
  }

  private static X509v3CertificateBuilder draft(
      X500Name issuer, X500Name subject, PublicKey key, Instant now, Duration life) {
    return new JcaX509v3CertificateBuilder(
        issuer,
        new BigInteger(SERIAL_BITS, new SecureRandom()).add(BigInteger.ONE),
        Date.from(now.minus(CLOCK_SKEW)),
        Date.from(now.plus(life)),
        subject,
        key);
  }

  private static byte[] sign(X509v3CertificateBuilder draft, PrivateKey key) throws IOException {
    try {
      return draft.build(new JcaContentSignerBuilder("SHA256withECDSA").build(key)).getEncoded();
    } catch (OperatorCreationException e) {
      throw new IOException("cannot sign with the authority's key: " + e.getMessage(), e);
    }
  }

  private static X500Name name(String common) {
    return new X500NameBuilder().addRDN(BCStyle.CN, common).build();
  }

  private static KeyPair newKeys() throws IOException {
    try {
      KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
      generator.initialize(KEY_BITS);
      return generator.generateKeyPair();
    } catch (GeneralSecurityException e) {
      throw new IOException("this Java runtime cannot make elliptic-curve keys; use a full one", e);
    }
  }
}
