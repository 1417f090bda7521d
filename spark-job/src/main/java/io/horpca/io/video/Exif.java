package io.horpca.io.video;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Finds the orientation tag of a JPEG or TIFF file, which ImageIO does not apply. */
final class Exif {
  private static final short JPEG = (short) 0xFFD8;
  private static final short APP1 = (short) 0xFFE1;
  private static final short START_OF_SCAN = (short) 0xFFDA;
  private static final int EXIF = 0x45786966;
  private static final short LITTLE_ENDIAN_TIFF = 0x4949;
  private static final short BIG_ENDIAN_TIFF = 0x4D4D;
  private static final short ORIENTATION_TAG = 274;
  private static final int ENTRY_BYTES = 12;

  private Exif() {}

  /** Returns how a viewer turns the image in a file. Like one, it ignores broken metadata. */
  static Orientation orientation(byte[] file) {
    ByteBuffer bytes = ByteBuffer.wrap(file);
    try {
      return bytes.getShort(0) == JPEG ? inJpeg(bytes) : inTiff(bytes);
    } catch (IndexOutOfBoundsException e) {
      return Orientation.UPRIGHT;
    }
  }

  private static Orientation inJpeg(ByteBuffer jpeg) {
    for (int at = 2; jpeg.getShort(at) != START_OF_SCAN; at += 2 + jpeg.getChar(at + 2)) {
      if (jpeg.getShort(at) == APP1 && jpeg.getInt(at + 4) == EXIF) {
        return inTiff(jpeg.slice(at + 10, jpeg.limit() - at - 10));
      }
    }
    return Orientation.UPRIGHT;
  }

  @SuppressWarnings("EnumOrdinal") // The orientations are declared in the order of Exif's codes.
  private static Orientation inTiff(ByteBuffer tiff) {
    short mark = tiff.getShort(0);
    if (mark != LITTLE_ENDIAN_TIFF && mark != BIG_ENDIAN_TIFF) {
      return Orientation.UPRIGHT;
    }
    tiff.order(mark == BIG_ENDIAN_TIFF ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    int directory = tiff.getInt(4);
    for (int entry = 0; entry < tiff.getChar(directory); entry++) {
      int at = directory + 2 + entry * ENTRY_BYTES;
      if (tiff.getShort(at) == ORIENTATION_TAG) {
        return Orientation.values()[tiff.getChar(at + 8) - 1];
      }
    }
    return Orientation.UPRIGHT;
  }
}
