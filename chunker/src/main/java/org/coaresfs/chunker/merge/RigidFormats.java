package org.coaresfs.chunker.merge;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/**
 * Recognises binary formats that hold offsets or checksums of their own bytes, so that no mixture
 * of two versions is a valid file. Some marks are ordinary words: ask only about binary content.
 */
final class RigidFormats {
  /** Reaches the volume descriptor of a disc, and the superblock of Btrfs. */
  private static final int HEAD_BYTES = 65 << 10;

  /** A zip's directory may be followed by a comment of 64 KiB. */
  private static final int TAIL_BYTES = 65 << 10;

  private static final String ZIP_END = "PK\5\6";
  private static final int ZIP_END_BYTES = 22;
  private static final int PDF_HEADER_WITHIN = 1024;

  private record Mark(int offset, String bytes) {}

  private static final List<Mark> ARCHIVES =
      List.of(
          text(0, "PK\3\4"),
          text(257, "ustar"),
          text(0, "!<arch>\n"),
          text(0, "07070"), // cpio
          text(0, "Rar!"),
          text(0, "MSCF"), // cabinet
          text(0, "xar!"),
          text(0, "BZh"),
          text(0, "LZIP"),
          text(0, "PACK"), // Git's packs
          text(0, "DIRC"), // Git's index
          hex(0, "ff744f63"), // the index of a Git pack
          hex(0, "1f8b08"), // gzip
          hex(0, "1f9d"), // compress
          hex(0, "7801"), // zlib, at three levels
          hex(0, "789c"),
          hex(0, "78da"),
          hex(0, "fd377a585a00"), // xz
          hex(0, "28b52ffd"), // Zstandard
          hex(0, "04224d18"), // LZ4
          hex(0, "377abcaf271c"), // 7-Zip
          hex(0, "edabeedb"), // RPM
          hex(0, "d0cf11e0a1b11ae1")); // older office documents

  private static final List<Mark> DATABASES =
      List.of(
          text(0, "SQLite format 3"),
          hex(0, "377f06"), // SQLite's write-ahead log
          hex(0, "d9d505f920a163d7"), // SQLite's journal
          text(8, "DUCK"),
          text(4, "Standard Jet DB"),
          text(4, "Standard ACE DB"),
          hex(12, "62310500"), // Berkeley DB, as a tree and as a hash table
          hex(12, "61150600"),
          hex(1, "9a5713"), // GDBM
          hex(16, "dec0efbe"), // LMDB
          hex(16, "edda0ced"), // Bolt
          hex(0, "03d9a29a"), // KeePass
          text(0, "PGDMP"),
          text(0, "REDIS"),
          text(0, "PAR1"),
          text(0, "ORC"),
          text(0, "ARROW1"),
          text(0, "Obj\1"), // Avro
          text(0, "\211HDF"),
          text(0, "CDF"),
          text(0, "!BDN")); // Outlook

  private static final List<Mark> MEDIA =
      List.of(
          text(0, "\211PNG"),
          hex(0, "ffd8ff"), // JPEG
          text(4, "jP  "), // JPEG 2000
          text(4, "JXL "),
          text(0, "GIF8"),
          text(0, "BM"),
          hex(0, "49492a00"), // TIFF and BigTIFF in both byte orders, and most raw photographs
          hex(0, "4d4d002a"),
          hex(0, "49492b00"),
          hex(0, "4d4d002b"),
          hex(0, "762f3101"), // OpenEXR
          text(0, "8BPS"), // Photoshop
          text(0, "gimp xcf"),
          text(128, "DICM"),
          text(0, "RIFF"), // WebP, WAV, AVI
          text(0, "FORM"), // AIFF
          text(4, "ftyp"), // MP4, HEIF, AVIF
          hex(0, "1a45dfa3"), // Matroska
          text(0, "OggS"),
          text(0, "fLaC"),
          text(0, "ID3"),
          text(0, "OTTO"),
          text(0, "wOF"),
          text(0, "glTF"),
          text(0, "BLENDER"));

  private static final List<Mark> PROGRAMS_AND_DISKS =
      List.of(
          text(0, "\177ELF"),
          text(0, "MZ"),
          hex(0, "cffaedfe"), // Mach-O
          hex(0, "cafebabe"), // Java classes
          text(0, "\0asm"),
          text(0, "QFI\373"), // qcow
          text(0, "KDMV"), // VMDK
          text(0, "vhdxfile"),
          hex(64, "7f10dabe"), // VirtualBox
          text(0, "LUKS"),
          text(0, "hsqs"), // SquashFS
          text(0, "XFSB"),
          hex(510, "55aa"), // a boot sector: partition tables, FAT, NTFS
          hex(1080, "53ef"), // ext2 to ext4
          text(32769, "CD001"),
          text(65600, "_BHRfS_M"));

  private RigidFormats() {}

  static boolean include(Content content) {
    Range all = new Range(0, content.size());
    String head = new String(all.head(HEAD_BYTES).readFrom(content), ISO_8859_1);
    return Stream.of(ARCHIVES, DATABASES, MEDIA, PROGRAMS_AND_DISKS)
            .flatMap(List::stream)
            .anyMatch(mark -> head.startsWith(mark.bytes(), mark.offset()))
        || head.lastIndexOf("%PDF-", PDF_HEADER_WITHIN) >= 0
        || endsAsZip(new String(all.tail(TAIL_BYTES).readFrom(content), ISO_8859_1));
  }

  /** A zip may begin with anything, such as a script that unpacks it. */
  private static boolean endsAsZip(String tail) {
    int start = tail.lastIndexOf(ZIP_END);
    int end = start + ZIP_END_BYTES;
    return start >= 0
        && end <= tail.length()
        && tail.length() - end == tail.charAt(end - 2) + (tail.charAt(end - 1) << Byte.SIZE);
  }

  private static Mark text(int offset, String bytes) {
    return new Mark(offset, bytes);
  }

  private static Mark hex(int offset, String digits) {
    return new Mark(offset, new String(HexFormat.of().parseHex(digits), ISO_8859_1));
  }
}
