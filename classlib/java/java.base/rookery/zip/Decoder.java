package rookery.zip;

/** Finds which symbol of a prefix code some bits start with. An entry is the symbol and then four bits of length. */
final class Decoder {
    static final int QUICK_BITS = 9;
    /** No alphabet has it. */
    private static final int INVALID = 511 << 4 | 1;

    /** By the first bits; 0 where the code is longer. */
    final char[] quick = new char[1 << QUICK_BITS];
    private final int[] counts = new int[Format.LONGEST_CODE + 1];
    /** In the order of their codes. */
    private final char[] symbols;
    /** Of the codes of the longest length; negative if too many are in use. */
    private int unused = 1;

    private Decoder(byte[] lengths, int offset, int count) {
        symbols = new char[count];
        for (int symbol = 0; symbol < count; symbol++) {
            counts[lengths[offset + symbol]]++;
        }
        int[] places = new int[Format.LONGEST_CODE + 2];
        for (int length = 1; length <= Format.LONGEST_CODE; length++) {
            places[length + 1] = places[length] + counts[length];
            unused = 2 * unused - counts[length];
        }
        char[] codes = Format.codes(lengths, offset, count);
        for (int symbol = 0; symbol < count; symbol++) {
            int length = lengths[offset + symbol];
            if (length > 0) {
                symbols[places[length]++] = (char) symbol;
                for (int start = codes[symbol]; length <= QUICK_BITS && start < quick.length; start += 1 << length) {
                    quick[start] = (char) (symbol << 4 | length);
                }
            }
        }
    }

    /** Null if the lengths make no code. One that has no symbol is allowed, and a lone one-bit symbol may be. */
    static Decoder of(byte[] lengths, int offset, int count, boolean mayBeLone) {
        Decoder code = new Decoder(lengths, offset, count);
        int used = count - code.counts[0];
        return code.unused == 0 || used == 0 || mayBeLone && used == 1 && code.counts[1] == 1 ? code : null;
    }

    int entry(int bits) {
        int entry = quick[bits & quick.length - 1];
        return entry != 0 ? entry : longEntry(bits);
    }

    int longEntry(int bits) {
        for (int length = 1, rank = 0, skipped = 0; length <= Format.LONGEST_CODE; length++, bits >>>= 1) {
            rank = 2 * rank + (bits & 1);
            if (rank < counts[length]) {
                return symbols[skipped + rank] << 4 | length;
            }
            rank -= counts[length];
            skipped += counts[length];
        }
        return INVALID;
    }
}
