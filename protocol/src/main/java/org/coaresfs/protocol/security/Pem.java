package org.coaresfs.protocol.security;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads certificates and keys from PEM files, whatever their line ends or the text around them. */
public final class Pem {
  private static final long MAX_BYTES = 1 << 20;

  private Pem() {}

  /** At least one. */
  public static List<X509Certificate> certificates(Path file) throws IOException {
    List<X509Certificate> certificates = new ArrayList<>();
    try {
      for (byte[] encoded : sections(file, "CERTIFICATE")) {
        certificates.add(
            (X509Certificate)
                CertificateFactory.getInstance("X.509")
                    .generateCertificate(new ByteArrayInputStream(encoded)));
      }
    } catch (GeneralSecurityException | IllegalArgumentException e) {
      throw new IOException(file + " holds a damaged certificate; copy it again", e);
    }
    return certificates;
  }

  /** An unencrypted PKCS #8 key, from a file that others cannot read. */
  public static PrivateKey key(Path file, String algorithm) throws IOException {
    try {
      byte[] encoded = sections(file, "PRIVATE KEY").get(0);
      if (Files.getPosixFilePermissions(file).contains(PosixFilePermission.OTHERS_READ)) {
        throw new IOException("every user can read the key " + file + "; chmod it to 600");
      }
      return KeyFactory.getInstance(algorithm).generatePrivate(new PKCS8EncodedKeySpec(encoded));
    } catch (GeneralSecurityException | IllegalArgumentException e) {
      throw new IOException(
          file + " is not the " + algorithm + " key that its certificate needs; copy it again", e);
    }
  }

  private static List<byte[]> sections(Path file, String label) throws IOException {
    Matcher section =
        Pattern.compile("-----BEGIN " + label + "-----([^-]*)-----END " + label + "-----")
            .matcher(read(file));
    List<byte[]> sections =
        section.results().map(found -> Base64.getMimeDecoder().decode(found.group(1))).toList();
    if (sections.isEmpty()) {
      throw new IOException(
          file + " has no 'BEGIN " + label + "' section; use the file that 'coaresfs certs' wrote");
    }
    return sections;
  }

  private static String read(Path file) throws IOException {
    try {
      if (Files.size(file) > MAX_BYTES || !Files.isRegularFile(file)) {
        throw new IOException(file + " is no PEM file; use the file that 'coaresfs certs' wrote");
      }
      return Files.readString(file, StandardCharsets.ISO_8859_1);
    } catch (NoSuchFileException e) {
      throw new IOException(file + " is missing; name a directory that 'coaresfs certs' wrote", e);
    } catch (AccessDeniedException e) {
      throw new IOException(
          "this user may not read " + file + "; run as its owner, or use a certificate of your own",
          e);
    }
  }
}
