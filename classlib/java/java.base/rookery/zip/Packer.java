package rookery.zip;

import java.util.zip.Deflater;

/** Turns input into blocks, in the way that a level and a strategy ask for. */
final class Packer {
    // How far a call has come.
    static final int UNFINISHED = 0;
    static final int FLUSHED = 1;
    static final int LAST_BLOCK_WAITS = 2;
    static final int FINISHED = 3;

    private static final int NO_MATCH = Format.SHORTEST_MATCH - 1;
    /** The shortest match costs more than its literals beyond this distance. */
    private static final int FAR = 4096;
    private static final int FIRST_LAZY_LEVEL = 4;
    /** For each level from 1: the values of the four fields below. */
    private static final char[] EFFORTS = {
        4, 4, 8, 4, 4, 5, 16, 8, 4, 6, 32, 32, 4, 4, 16, 16, 8, 16, 32, 32,
        8, 16, 128, 128, 8, 32, 128, 256, 32, 128, 258, 1024, 32, 258, 258, 4096,
    };

    /** After a match this long, a quarter of the tries will do. */
    private int good;
    /** After a match this long no better is sought; at the greedy levels, a longer one's places are not chained. */
    private int patience;
    private int enough;
    private int tries;

    final Window window = new Window();
    final BitWriter pending = new BitWriter();
    private final Block block = new Block();
    private final Storer storer = new Storer(window, pending);
    int level;
    int strategy;
    /** The match that starts at the byte before, which waits in case the next is better. */
    private int heldLength = NO_MATCH;
    private boolean holdsByte;
    /**
     * What a greedy match must beat. In zlib a match leaves 0 here or in {@link #heldLength}, which after a
     * change of level makes the search pass over some matches.
     */
    private int floor = NO_MATCH;

    void clear() {
        window.clear();
        pending.clear();
        block.clear();
        heldLength = floor = NO_MATCH;
        holdsByte = false;
    }

    static boolean areAlike(int first, int second) {
        return first == 0 == (second == 0) && first < FIRST_LAZY_LEVEL == second < FIRST_LAZY_LEVEL;
    }

    void setLevel(int next) {
        if (next != 0) {
            storer.mendChains();
            good = EFFORTS[4 * next - 4];
            patience = EFFORTS[4 * next - 3];
            enough = EFFORTS[4 * next - 2];
            tries = EFFORTS[4 * next - 1];
        }
        level = next;
    }

    int pack(Span in, Span out, int flush) {
        if (level == 0) {
            return storer.store(in, out, flush);
        }
        boolean matches = strategy != Deflater.HUFFMAN_ONLY;
        for (int wanted = matches ? Window.AMPLE : 1; ; ) {
            if (window.ahead < wanted) {
                window.fill(in);
                if (window.ahead < wanted && flush == Deflater.NO_FLUSH) {
                    return UNFINISHED;
                }
                if (window.ahead == 0) {
                    break;
                }
            }
            heldLength = matches ? heldLength : 0;
            boolean hasRoom = !matches ? takeLiteral(out) : level < FIRST_LAZY_LEVEL ? takeGreedily(out) : takeLazily(out);
            if (!hasRoom) {
                return UNFINISHED;
            }
        }
        if (holdsByte) {
            block.addLiteral(window.bytes[window.at - 1]);
            holdsByte = false;
        }
        window.unchained = matches ? Math.min(window.at, NO_MATCH) : 0;
        if (flush == Compressor.FINISH) {
            return endBlock(out, true) ? FINISHED : LAST_BLOCK_WAITS;
        }
        return block.isEmpty() || endBlock(out, false) ? FLUSHED : UNFINISHED;
    }

    /** This and the three that take return whether the caller still has room. */
    private boolean endBlock(Span out, boolean isLast) {
        block.write(pending, window.bytes, window.blockStart, window.at - window.blockStart, isLast);
        window.blockStart = window.at;
        return pending.drain(out);
    }

    private boolean takeLiteral(Span out) {
        window.ahead--;
        return !block.addLiteral(window.bytes[window.at++]) || endBlock(out, false);
    }

    /** Chains this place, and returns an earlier one within reach that may match, or 0. */
    private int candidate() {
        int before = window.ahead >= Format.SHORTEST_MATCH ? window.chain(window.at) : 0;
        return window.at - before <= Window.FARTHEST ? before : 0;
    }

    private boolean takeGreedily(Span out) {
        int candidate = candidate();
        int length = heldLength = candidate == 0 ? heldLength : window.longestMatch(candidate, floor, tries, enough);
        if (length <= NO_MATCH) {
            return takeLiteral(out);
        }
        boolean isFull = block.addMatch(window.at - window.found, length);
        heldLength = 0;
        window.ahead -= length;
        for (int i = 1; length <= patience && window.ahead >= Format.SHORTEST_MATCH && i < length; i++) {
            window.chain(window.at + i);
        }
        window.at += length;
        return !isFull || endBlock(out, false);
    }

    private boolean takeLazily(Span out) {
        Window text = window;
        int candidate = candidate();
        int held = floor = heldLength;
        int heldDistance = text.at - 1 - text.found;
        int length = NO_MATCH;
        if (candidate != 0 && held < patience) {
            length = text.longestMatch(candidate, held, held >= good ? tries / 4 : tries, enough);
            if (strategy == Deflater.FILTERED && length <= 5 || length == Format.SHORTEST_MATCH && text.at - text.found > FAR) {
                length = NO_MATCH;
            }
        }
        if (held > NO_MATCH && length <= held) {
            int end = text.at - 1 + held;
            for (int place = text.at + 1, stop = Math.min(end, text.at + text.ahead - NO_MATCH); place < stop; place++) {
                text.chain(place);
            }
            floor = 0;
            text.at = end;
            text.ahead -= held - 1;
            heldLength = NO_MATCH;
            holdsByte = false;
            return !block.addMatch(heldDistance, held) || endBlock(out, false);
        }
        boolean hasRoom = !holdsByte || !block.addLiteral(text.bytes[text.at - 1]) || endBlock(out, false);
        heldLength = length;
        holdsByte = true;
        text.at++;
        text.ahead--;
        return hasRoom;
    }
}
