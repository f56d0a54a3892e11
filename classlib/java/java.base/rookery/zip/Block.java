package rookery.zip;

import java.util.Arrays;

/** Gathers literals and matches, and writes them in whichever of the three kinds of block is shortest. */
final class Block {
    private static final int MOST_ITEMS = (1 << 14) - 1;
    private static final int LONGEST_LENGTH_CODE = 7;

    /** A literal, or a distance above nine bits of length. */
    private int[] items = new int[256];
    private int size;
    private final int[] literalCounts = new int[Format.LITERALS_AND_LENGTHS];
    private final int[] distanceCounts = new int[Format.DISTANCES];

    void clear() {
        Arrays.fill(literalCounts, 0);
        Arrays.fill(distanceCounts, 0);
        size = 0;
    }

    boolean isEmpty() {
        return size == 0;
    }

    /** This and the next return whether the block is full. */
    boolean addLiteral(byte literal) {
        literalCounts[literal & 0xFF]++;
        return add(literal & 0xFF);
    }

    boolean addMatch(int distance, int length) {
        literalCounts[Format.lengthSymbol(length)]++;
        distanceCounts[Format.distanceSymbol(distance)]++;
        return add(distance << 9 | length);
    }

    private boolean add(int item) {
        if (size == items.length) {
            items = Arrays.copyOf(items, 4 * size);
        }
        items[size++] = item;
        return size == MOST_ITEMS;
    }

    /** The original bytes start at a negative offset if the window has lost some. */
    void write(BitWriter out, byte[] original, int offset, int length, boolean isLast) {
        literalCounts[Format.END_OF_BLOCK] = 1;
        Huffman literals = new Huffman(literalCounts, Format.LONGEST_CODE);
        Huffman distances = new Huffman(distanceCounts, Format.LONGEST_CODE);
        char[] runs = new char[literals.used + distances.used];
        int runCount = describe(distances, runs, describe(literals, runs, 0));
        int[] runCounts = new int[Format.CODE_LENGTHS];
        for (int i = 0; i < runCount; i++) {
            runCounts[runs[i] & 0xFF]++;
        }
        byte[] runLengths = new Huffman(runCounts, LONGEST_LENGTH_CODE).lengths;
        int listed = Format.CODE_LENGTHS;
        while (listed > 4 && runLengths[Format.codeLengthAt(listed - 1)] == 0) {
            listed--;
        }
        int headerBits = 14 + 3 * listed;
        for (int symbol = 0; symbol < Format.CODE_LENGTHS; symbol++) {
            headerBits += runCounts[symbol] * (runLengths[symbol] + Format.repeatBits(symbol));
        }

        byte[] fixedLiterals = Format.fixedLengths();
        byte[] fixedDistances = Format.fixedDistances();
        int fixedBytes = bytes(0, fixedLiterals, fixedDistances);
        int leastBytes = Math.min(fixedBytes, bytes(headerBits, literals.lengths, distances.lengths));
        int last = isLast ? 1 : 0;
        out.reserve(leastBytes + 2);
        if (length + 4 <= leastBytes && offset >= 0) {
            out.writeStored(original, offset, length, isLast);
        } else if (fixedBytes == leastBytes) {
            out.write(Format.FIXED << 1 | last, 3);
            writeItems(out, fixedLiterals, fixedDistances);
        } else {
            out.write(Format.DYNAMIC << 1 | last, 3);
            out.write(literals.used - Format.FIRST_LENGTH | distances.used - 1 << 5 | listed - 4 << 10, 14);
            for (int place = 0; place < listed; place++) {
                out.write(runLengths[Format.codeLengthAt(place)], 3);
            }
            char[] codes = Format.codes(runLengths, 0, runLengths.length);
            for (int i = 0; i < runCount; i++) {
                int symbol = runs[i] & 0xFF;
                out.write(codes[symbol] | runs[i] >> 8 << runLengths[symbol], runLengths[symbol] + Format.repeatBits(symbol));
            }
            writeItems(out, literals.lengths, distances.lengths);
        }
        if (isLast) {
            out.align();
        }
        clear();
    }

    private int bytes(int headerBits, byte[] literals, byte[] distances) {
        int bits = 3 + headerBits;
        for (int symbol = 0; symbol < literalCounts.length; symbol++) {
            bits += literalCounts[symbol] * (literals[symbol] + Format.lengthBits(symbol));
        }
        for (int symbol = 0; symbol < distanceCounts.length; symbol++) {
            bits += distanceCounts[symbol] * (distances[symbol] + Format.distanceBits(symbol));
        }
        return (bits + 7) / Byte.SIZE;
    }

    /** Adds a code's lengths as runs, each its extra bits above a byte of symbol. Returns the new count. */
    private static int describe(Huffman code, char[] runs, int count) {
        for (int at = 0; at < code.used; ) {
            int length = code.lengths[at];
            boolean continues = at > 0 && code.lengths[at - 1] == length;
            int most = length == 0 ? 138 : continues ? 6 : 7;
            int run = 1;
            while (run < most && at + run < code.used && code.lengths[at + run] == length) {
                run++;
            }
            at += run;
            if (length != 0 && !continues) {
                runs[count++] = (char) length;
                run--;
            }
            if (run >= 3) {
                int symbol = length != 0 ? Format.REPEAT : run <= 10 ? Format.FEW_ZEROS : Format.MANY_ZEROS;
                runs[count++] = (char) (run - Format.leastRepeat(symbol) << 8 | symbol);
            } else {
                for (; run > 0; run--) {
                    runs[count++] = (char) length;
                }
            }
        }
        return count;
    }

    private void writeItems(BitWriter out, byte[] literals, byte[] distances) {
        char[] literalCodes = Format.codes(literals, 0, literals.length);
        char[] distanceCodes = Format.codes(distances, 0, distances.length);
        for (int i = 0; i < size; i++) {
            int value = items[i] & 0x1FF;
            int distance = items[i] >> 9;
            if (distance == 0) {
                out.write(literalCodes[value], literals[value]);
                continue;
            }
            int symbol = Format.lengthSymbol(value);
            out.write(literalCodes[symbol] | value - Format.leastLength(symbol) << literals[symbol], literals[symbol] + Format.lengthBits(symbol));
            symbol = Format.distanceSymbol(distance);
            out.write(distanceCodes[symbol], distances[symbol]);
            out.write(distance - Format.leastDistance(symbol), Format.distanceBits(symbol));
        }
        out.write(literalCodes[Format.END_OF_BLOCK], literals[Format.END_OF_BLOCK]);
    }
}
