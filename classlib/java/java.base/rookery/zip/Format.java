package rookery.zip;

/** The alphabets of RFC 1951. They are computed, since a table in a static would live on another core. */
final class Format {
    static final int WINDOW = 1 << 15;
    static final int SHORTEST_MATCH = 3;
    static final int LONGEST_MATCH = 258;
    static final int LONGEST_STORED = 0xFFFF;
    static final int LONGEST_CODE = 15;

    static final int STORED = 0;
    static final int FIXED = 1;
    static final int DYNAMIC = 2;

    static final int END_OF_BLOCK = 256;
    static final int FIRST_LENGTH = 257;
    static final int LITERALS_AND_LENGTHS = 286;
    static final int DISTANCES = 30;
    static final int FIXED_DISTANCE_BITS = 5;

    // The alphabet in which a block describes its codes.
    static final int REPEAT = 16;
    static final int FEW_ZEROS = 17;
    static final int MANY_ZEROS = 18;
    static final int CODE_LENGTHS = 19;

    private Format() {}

    static int codeLengthAt(int place) {
        return place < 3 ? REPEAT + place : place == 3 ? 0 : place % 2 == 0 ? 6 + place / 2 : 9 - place / 2;
    }

    static int repeatBits(int symbol) {
        return symbol < REPEAT ? 0 : symbol == MANY_ZEROS ? 7 : symbol - 14;
    }

    static int leastRepeat(int symbol) {
        return symbol == MANY_ZEROS ? 11 : 3;
    }

    static byte[] fixedLengths() {
        byte[] lengths = new byte[LITERALS_AND_LENGTHS + 2];
        for (int symbol = 0; symbol < lengths.length; symbol++) {
            lengths[symbol] = (byte) (symbol < 144 || symbol >= 280 ? 8 : symbol < END_OF_BLOCK ? 9 : 7);
        }
        return lengths;
    }

    static byte[] fixedDistances() {
        byte[] lengths = new byte[DISTANCES + 2];
        java.util.Arrays.fill(lengths, (byte) FIXED_DISTANCE_BITS);
        return lengths;
    }

    static int lengthBits(int symbol) {
        return symbol < 265 || symbol == 285 ? 0 : symbol - 261 >> 2;
    }

    static int leastLength(int symbol) {
        return symbol < 265 ? symbol - 254 : symbol == 285 ? LONGEST_MATCH : ((4 | symbol - 1 & 3) << lengthBits(symbol)) + SHORTEST_MATCH;
    }

    static int lengthSymbol(int length) {
        int excess = length - SHORTEST_MATCH;
        int bits = 29 - Integer.numberOfLeadingZeros(excess | 4);
        return length == LONGEST_MATCH ? 285 : FIRST_LENGTH + 4 * bits + (excess >> bits);
    }

    static int distanceBits(int symbol) {
        return symbol < 4 ? 0 : (symbol >> 1) - 1;
    }

    static int leastDistance(int symbol) {
        return symbol < 4 ? symbol + 1 : ((2 | symbol & 1) << distanceBits(symbol)) + 1;
    }

    static int distanceSymbol(int distance) {
        int bits = 30 - Integer.numberOfLeadingZeros(distance - 1 | 2);
        return 2 * bits + (distance - 1 >> bits);
    }

    /** The canonical code of each of the first symbols, with its first bit lowest. */
    static char[] codes(byte[] lengths, int offset, int symbols) {
        int[] next = new int[LONGEST_CODE + 2];
        for (int symbol = 0; symbol < symbols; symbol++) {
            next[lengths[offset + symbol] + 1]++;
        }
        next[1] = 0;
        for (int length = 2; length <= LONGEST_CODE; length++) {
            next[length] = next[length - 1] + next[length] << 1;
        }
        char[] codes = new char[symbols];
        for (int symbol = 0; symbol < symbols; symbol++) {
            int length = lengths[offset + symbol];
            codes[symbol] = length == 0 ? 0 : (char) (Integer.reverse(next[length]++) >>> -length);
        }
        return codes;
    }
}
