package java.util.zip;

import java.nio.ByteBuffer;
import rookery.link.Patch;
import rookery.link.Replaces;

/** The checksums that the JDK leaves to zlib. */
final class ChecksumPatches {
    private ChecksumPatches() {}

    @Patch(value = "java/util/zip/CRC32", dropInitializer = true)
    private static final class Crc {
        private Crc() {}

        @Replaces("java/nio/ByteBuffer.isDirect")
        static boolean hasAddress(ByteBuffer buffer) {
            return false;
        }

        private static int update(int crc, int value) {
            return ~CrcTable.step(~crc, value);
        }

        private static int updateBytes0(int crc, byte[] bytes, int offset, int length) {
            int remainder = ~crc;
            for (int i = offset; i < offset + length; i++) {
                remainder = CrcTable.step(remainder, bytes[i]);
            }
            return ~remainder;
        }
    }

    @Patch("java/util/zip/CRC32C")
    private static final class Castagnoli {
        private Castagnoli() {}

        @Replaces("java/nio/ByteBuffer.isDirect")
        static boolean hasAddress(ByteBuffer buffer) {
            return false;
        }
    }

    private static final class CrcTable {
        private static final int REFLECTED_POLYNOMIAL = 0xEDB8_8320;
        private static final int[] REMAINDERS = remainders();

        private static int[] remainders() {
            int[] table = new int[256];
            for (int value = 0; value < table.length; value++) {
                int remainder = value;
                for (int bit = 0; bit < Byte.SIZE; bit++) {
                    remainder = remainder >>> 1 ^ -(remainder & 1) & REFLECTED_POLYNOMIAL;
                }
                table[value] = remainder;
            }
            return table;
        }

        static int step(int remainder, int value) {
            return REMAINDERS[(remainder ^ value) & 0xFF] ^ remainder >>> Byte.SIZE;
        }
    }

    @Patch(value = "java/util/zip/Adler32", dropInitializer = true)
    private static final class Adler {
        private static final int MODULUS = 65_521;

        private Adler() {}

        @Replaces("java/nio/ByteBuffer.isDirect")
        static boolean hasAddress(ByteBuffer buffer) {
            return false;
        }

        private static int update(int adler, int value) {
            int sum = ((adler & 0xFFFF) + (value & 0xFF)) % MODULUS;
            return ((adler >>> 16) + sum) % MODULUS << 16 | sum;
        }

        private static int updateBytes(int adler, byte[] bytes, int offset, int length) {
            return rookery.zip.Adler.update(adler, bytes, offset, length);
        }
    }
}
