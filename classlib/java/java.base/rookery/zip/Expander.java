package rookery.zip;

import java.util.zip.DataFormatException;

/** Expands a stream, and can stop after any byte in or out. It takes no byte past the stream's end. */
public final class Expander {
    // What is to be read next.
    private static final int HEADER = 0;
    private static final int DICTIONARY_ID = 1;
    private static final int DICTIONARY = 2;
    private static final int DICTIONARY_SET = 3;
    private static final int BLOCK = 4;
    private static final int STORED_LENGTH = 5;
    private static final int STORED_BYTES = 6;
    private static final int SIZES = 7;
    private static final int LENGTH_CODE = 8;
    private static final int LENGTHS = 9;
    private static final int SYMBOL = 10;
    private static final int LITERAL = 11;
    private static final int DISTANCE = 12;
    private static final int DISTANCE_BITS = 13;
    private static final int MATCH = 14;
    private static final int CHECKSUM = 15;
    private static final int DONE = 16;

    private static final int HAS_DICTIONARY = 0x2000;
    /** Enough input for a length and a distance, with what is read ahead. */
    private static final int AMPLE_INPUT = 10;

    private final boolean isWrapped;
    private final History history = new History();
    private final byte[] lengths = new byte[Format.LITERALS_AND_LENGTHS + Format.DISTANCES];
    private int state;
    private String failure;
    private int adler;
    private boolean isLastBlock;

    private Span in;
    private Span out;
    /** Where this call's output starts, and how far the checksum covers it. */
    private int start;
    private int summed;
    /** Bits taken from the input but not yet used, the first lowest. */
    private int bits;
    private int bitCount;

    private Decoder literals;
    private Decoder distances;
    private Decoder fixedLiterals;
    private Decoder fixedDistances;
    private int literalCount;
    private int distanceCount;
    private int lengthCodeCount;
    private int filled;
    /** Of a match or a stored block; or a literal that has found no room. */
    private int length;
    private int distance;

    public Expander(boolean isWrapped) {
        this.isWrapped = isWrapped;
        reset();
    }

    public void reset() {
        state = isWrapped ? HEADER : BLOCK;
        adler = isWrapped ? Adler.EMPTY : 0;
        failure = null;
        isLastBlock = false;
        bits = bitCount = 0;
        history.clear();
    }

    public int adler() {
        return adler;
    }

    public boolean isFinished() {
        return state == DONE;
    }

    public boolean needsDictionary() {
        return state == DICTIONARY;
    }

    public void setDictionary(byte[] bytes, int offset, int count) {
        if (isWrapped) {
            if (state != DICTIONARY || Adler.update(Adler.EMPTY, bytes, offset, count) != adler) {
                throw new IllegalArgumentException();
            }
            state = DICTIONARY_SET;
        }
        history.add(bytes, offset, count);
    }

    public void expand(Span input, Span output) throws DataFormatException {
        if (failure != null) {
            throw new DataFormatException(failure);
        }
        in = input;
        out = output;
        start = summed = output.at;
        while (step()) {
            // Each step has moved on.
        }
        sum();
        if (state < CHECKSUM) {
            history.add(output.bytes, start, output.at - start);
        }
        in = out = null;
    }

    private void sum() {
        if (isWrapped) {
            adler = Adler.update(adler, out.bytes, summed, out.at - summed);
        }
        summed = out.at;
    }

    private DataFormatException fail(String reason) {
        failure = reason;
        return new DataFormatException(reason);
    }

    /** Whether that many bits are at hand. More than 24 must be asked for at a byte's start. */
    private boolean has(int count) {
        for (; bitCount < count && in.at < in.end; bitCount += Byte.SIZE) {
            bits |= (in.bytes[in.at++] & 0xFF) << bitCount;
        }
        return bitCount >= count;
    }

    private int take(int count) {
        int value = bits & (1 << count) - 1;
        bits >>>= count;
        bitCount -= count;
        return value;
    }

    private int takeWord() {
        return take(16) | take(16) << 16;
    }

    /** The next symbol's entry, with its bits at hand but not taken; or -1. */
    private int peek(Decoder code) {
        int entry;
        while (((entry = code.entry(bits)) & 15) > bitCount) {
            if (!has(bitCount + 1)) {
                return -1;
            }
        }
        return entry;
    }

    /** Returns false if it lacks input or room. */
    private boolean step() throws DataFormatException {
        return switch (state) {
            case HEADER -> has(16) && readHeader();
            case DICTIONARY_ID -> {
                if (has(32)) {
                    adler = Integer.reverseBytes(takeWord());
                    state = DICTIONARY;
                }
                yield false;
            }
            case DICTIONARY_SET -> {
                adler = Adler.EMPTY;
                yield go(BLOCK);
            }
            case BLOCK -> beginBlock();
            case STORED_LENGTH -> has(32) && readStoredLength();
            case STORED_BYTES -> copyStored();
            case SIZES -> has(14) && readSizes();
            case LENGTH_CODE -> readLengthCode();
            case LENGTHS -> readLengths();
            case SYMBOL -> in.left() >= AMPLE_INPUT && out.left() >= Format.LONGEST_MATCH ? expandFreely() : readSymbol();
            case LITERAL -> {
                if (out.at == out.end) {
                    yield false;
                }
                out.bytes[out.at++] = (byte) length;
                yield go(SYMBOL);
            }
            case DISTANCE -> readDistance();
            case DISTANCE_BITS -> readDistanceBits();
            case MATCH -> {
                int count = Math.min(length, out.left());
                if (count > 0) {
                    copyMatch(out.at, count, distance);
                    out.at += count;
                }
                yield (length -= count) == 0 && go(SYMBOL);
            }
            case CHECKSUM -> {
                sum();
                if (isWrapped && !has(32)) {
                    yield false;
                }
                if (isWrapped && Integer.reverseBytes(takeWord()) != adler) {
                    throw fail("incorrect data check");
                }
                yield go(DONE);
            }
            default -> false;
        };
    }

    private boolean go(int next) {
        state = next;
        return true;
    }

    private boolean readHeader() throws DataFormatException {
        int header = take(16);
        if (Character.reverseBytes((char) header) % 31 != 0) {
            throw fail("incorrect header check");
        }
        if ((header & 0x0F) != 8) {
            throw fail("unknown compression method");
        }
        if ((header & 0x80) != 0) {
            throw fail("invalid window size");
        }
        return go((header & HAS_DICTIONARY) == 0 ? BLOCK : DICTIONARY_ID);
    }

    private boolean beginBlock() throws DataFormatException {
        if (isLastBlock) {
            take(bitCount % Byte.SIZE);
            return go(CHECKSUM);
        }
        if (!has(3)) {
            return false;
        }
        isLastBlock = take(1) == 1;
        switch (take(2)) {
            case Format.STORED -> {
                take(bitCount % Byte.SIZE);
                return go(STORED_LENGTH);
            }
            case Format.FIXED -> {
                if (fixedLiterals == null) {
                    fixedLiterals = Decoder.of(Format.fixedLengths(), 0, Format.LITERALS_AND_LENGTHS + 2, false);
                    fixedDistances = Decoder.of(Format.fixedDistances(), 0, Format.DISTANCES + 2, false);
                }
                literals = fixedLiterals;
                distances = fixedDistances;
                return go(SYMBOL);
            }
            case Format.DYNAMIC -> {
                return go(SIZES);
            }
            default -> throw fail("invalid block type");
        }
    }

    private boolean readStoredLength() throws DataFormatException {
        length = take(16);
        if ((length ^ take(16)) != 0xFFFF) {
            throw fail("invalid stored block lengths");
        }
        return go(STORED_BYTES);
    }

    private boolean copyStored() {
        int count = Math.min(length, Math.min(in.left(), out.left()));
        System.arraycopy(in.bytes, in.at, out.bytes, out.at, count);
        in.at += count;
        out.at += count;
        return (length -= count) == 0 && go(BLOCK);
    }

    private boolean readSizes() throws DataFormatException {
        literalCount = Format.FIRST_LENGTH + take(5);
        distanceCount = 1 + take(5);
        lengthCodeCount = 4 + take(4);
        if (literalCount > Format.LITERALS_AND_LENGTHS || distanceCount > Format.DISTANCES) {
            throw fail("too many length or distance symbols");
        }
        filled = 0;
        return go(LENGTH_CODE);
    }

    private boolean readLengthCode() throws DataFormatException {
        for (; filled < Format.CODE_LENGTHS; filled++) {
            if (filled < lengthCodeCount && !has(3)) {
                return false;
            }
            lengths[Format.codeLengthAt(filled)] = (byte) (filled < lengthCodeCount ? take(3) : 0);
        }
        if ((literals = Decoder.of(lengths, 0, Format.CODE_LENGTHS, false)) == null) {
            throw fail("invalid code lengths set");
        }
        filled = 0;
        return go(LENGTHS);
    }

    private boolean readLengths() throws DataFormatException {
        while (filled < literalCount + distanceCount) {
            int entry = peek(literals);
            // A code without symbols reads as zeros.
            int symbol = entry >> 4 > Format.MANY_ZEROS ? 0 : entry >> 4;
            if (entry < 0 || !has((entry & 15) + Format.repeatBits(symbol))) {
                return false;
            }
            take(entry & 15);
            int count = symbol < Format.REPEAT ? 1 : Format.leastRepeat(symbol) + take(Format.repeatBits(symbol));
            if (symbol == Format.REPEAT && filled == 0 || filled + count > literalCount + distanceCount) {
                throw fail("invalid bit length repeat");
            }
            byte value = symbol < Format.REPEAT ? (byte) symbol : symbol == Format.REPEAT ? lengths[filled - 1] : 0;
            for (; count > 0; count--) {
                lengths[filled++] = value;
            }
        }
        if (lengths[Format.END_OF_BLOCK] == 0) {
            throw fail("invalid code -- missing end-of-block");
        }
        if ((literals = Decoder.of(lengths, 0, literalCount, true)) == null) {
            throw fail("invalid literal/lengths set");
        }
        if ((distances = Decoder.of(lengths, literalCount, distanceCount, true)) == null) {
            throw fail("invalid distances set");
        }
        return go(SYMBOL);
    }

    private boolean readSymbol() throws DataFormatException {
        int entry = peek(literals);
        int symbol = entry >> 4;
        if (symbol >= Format.LITERALS_AND_LENGTHS) {
            throw fail("invalid literal/length code");
        }
        if (entry < 0 || !has((entry & 15) + Format.lengthBits(symbol))) {
            return false;
        }
        take(entry & 15);
        length = symbol <= Format.END_OF_BLOCK ? symbol : Format.leastLength(symbol) + take(Format.lengthBits(symbol));
        return go(symbol < Format.END_OF_BLOCK ? LITERAL : symbol == Format.END_OF_BLOCK ? BLOCK : DISTANCE);
    }

    /** A code and its extra bits can outgrow what {@link #has} holds, so {@code distance} keeps the symbol between them. */
    private boolean readDistance() throws DataFormatException {
        int entry = peek(distances);
        if (entry < 0) {
            return false;
        }
        take(entry & 15);
        if ((distance = entry >> 4) >= Format.DISTANCES) {
            throw fail("invalid distance code");
        }
        return go(DISTANCE_BITS);
    }

    private boolean readDistanceBits() {
        if (!has(Format.distanceBits(distance))) {
            return false;
        }
        distance = Format.leastDistance(distance) + take(Format.distanceBits(distance));
        return go(MATCH);
    }

    private void copyMatch(int to, int count, int back) throws DataFormatException {
        byte[] bytes = out.bytes;
        int end = to + count;
        int older = back - (to - start);
        if (older > 0) {
            if (older > history.size()) {
                throw fail("invalid distance too far back");
            }
            to += history.copy(older, bytes, to, Math.min(count, older));
        }
        for (; to < end; to++) {
            bytes[to] = bytes[to - back];
        }
    }

    /** The same as the single steps, for as long as neither input nor room can run out. */
    private boolean expandFreely() throws DataFormatException {
        byte[] input = in.bytes;
        byte[] output = out.bytes;
        char[] quick = literals.quick;
        int from = in.at;
        int to = out.at;
        int held = bits;
        int count = bitCount;
        try {
            for (int lastFrom = in.end - AMPLE_INPUT, lastTo = out.end - Format.LONGEST_MATCH; from <= lastFrom && to <= lastTo; ) {
                for (; count < 20; count += Byte.SIZE) {
                    held |= (input[from++] & 0xFF) << count;
                }
                int entry = quick[held & (1 << Decoder.QUICK_BITS) - 1];
                entry = entry != 0 ? entry : literals.longEntry(held);
                held >>>= entry & 15;
                count -= entry & 15;
                int symbol = entry >> 4;
                if (symbol < Format.END_OF_BLOCK) {
                    output[to++] = (byte) symbol;
                    continue;
                }
                if (symbol == Format.END_OF_BLOCK) {
                    return go(BLOCK);
                }
                if (symbol >= Format.LITERALS_AND_LENGTHS) {
                    throw fail("invalid literal/length code");
                }
                int extra = Format.lengthBits(symbol);
                int size = Format.leastLength(symbol) + (held & (1 << extra) - 1);
                for (held >>>= extra, count -= extra; count < Format.LONGEST_CODE; count += Byte.SIZE) {
                    held |= (input[from++] & 0xFF) << count;
                }
                entry = distances.entry(held);
                if ((symbol = entry >> 4) >= Format.DISTANCES) {
                    throw fail("invalid distance code");
                }
                extra = Format.distanceBits(symbol);
                for (held >>>= entry & 15, count -= entry & 15; count < extra; count += Byte.SIZE) {
                    held |= (input[from++] & 0xFF) << count;
                }
                copyMatch(to, size, Format.leastDistance(symbol) + (held & (1 << extra) - 1));
                to += size;
                held >>>= extra;
                count -= extra;
            }
            return true;
        } finally {
            // Whole bytes that were read ahead go back.
            in.at = from - count / Byte.SIZE;
            out.at = to;
            bitCount = count % Byte.SIZE;
            bits = held & (1 << bitCount) - 1;
        }
    }
}
