package rookery.zip;

import java.util.zip.Deflater;

/** Compresses a stream: its header, its flushes and its checksum. It can stop after any byte in or out. */
public final class Compressor {
    /** Beside the kinds of flush that {@link Deflater} names. */
    public static final int FINISH = 4;
    /** Ends the block, and adds no mark. */
    private static final int END_BLOCK = 1;
    /** In place of the last flush: any flush may follow. */
    private static final int OUT_OF_ROOM = -1;
    private static final int NOT_BEGUN = -2;

    private static final int USUAL_LEVEL = 6;
    private static final int METHOD_AND_WINDOW = 0x7800;
    private static final int HAS_DICTIONARY = 0x20;

    private final Packer packer = new Packer();
    private final Window window = packer.window;
    private final BitWriter pending = packer.pending;
    private final boolean isWrapped;
    private int lastFlush;
    private boolean owesHeader;
    private boolean owesChecksum;
    private boolean hasLastBlock;

    public Compressor(int level, boolean isWrapped) {
        this.isWrapped = isWrapped;
        packer.setLevel(level < 0 ? USUAL_LEVEL : level);
        begin();
    }

    public void reset() {
        packer.clear();
        begin();
    }

    private void begin() {
        window.sums = owesHeader = owesChecksum = isWrapped;
        window.adler = Adler.EMPTY;
        lastFlush = NOT_BEGUN;
        hasLastBlock = false;
    }

    public int adler() {
        return window.adler;
    }

    public void setDictionary(byte[] bytes, int offset, int count) {
        if (isWrapped && !owesHeader || window.ahead > 0) {
            throw new IllegalArgumentException();
        }
        window.adler = isWrapped ? Adler.update(window.adler, bytes, offset, count) : window.adler;
        if (count >= Window.HALF) {
            window.clear();
        }
        int kept = Math.min(count, Window.HALF);
        Span rest = new Span(bytes, offset + count - kept, kept);
        window.sums = false;
        for (window.fill(rest); window.ahead >= Format.SHORTEST_MATCH; window.fill(rest)) {
            for (; window.ahead >= Format.SHORTEST_MATCH; window.ahead--) {
                window.chain(window.at++);
            }
        }
        window.sums = isWrapped;
        window.blockStart = window.at += window.ahead;
        window.unchained = window.ahead;
        window.ahead = 0;
    }

    /** Returns false if what came before has yet to be compressed in the old way, for want of room. */
    public boolean change(int level, int strategy, Span in, Span out) {
        level = level < 0 ? USUAL_LEVEL : level;
        if (lastFlush != NOT_BEGUN && (strategy != packer.strategy || !Packer.areAlike(level, packer.level))) {
            compress(in, out, END_BLOCK);
            if (in.left() > 0 || window.at + window.ahead > window.blockStart) {
                return false;
            }
        }
        packer.setLevel(level);
        packer.strategy = strategy;
        return true;
    }

    /** Returns whether the whole stream is out. */
    public boolean compress(Span in, Span out, int flush) {
        if (out.left() == 0) {
            return false;
        }
        boolean isRepeat = pending.isEmpty() && in.left() == 0 && flush <= lastFlush && flush != FINISH;
        lastFlush = flush;
        if (!pending.drain(out)) {
            return pause();
        }
        if (isRepeat || hasLastBlock && in.left() > 0) {
            return false;
        }
        if (owesHeader) {
            writeHeader();
            pending.drain(out);
            if (!pending.isEmpty()) {
                return pause();
            }
        }
        if (in.left() > 0 || window.ahead > 0 || flush != Deflater.NO_FLUSH && !hasLastBlock) {
            int progress = packer.pack(in, out, flush);
            hasLastBlock |= progress >= Packer.LAST_BLOCK_WAITS;
            if (progress == Packer.FLUSHED) {
                mark(flush);
                pending.drain(out);
            }
            if (progress != Packer.FINISHED) {
                return out.left() == 0 && pause();
            }
        }
        if (flush == FINISH && owesChecksum) {
            owesChecksum = false;
            pending.writeBigEndian(window.adler, Integer.BYTES);
            pending.drain(out);
        }
        return flush == FINISH && pending.isEmpty();
    }

    private boolean pause() {
        lastFlush = OUT_OF_ROOM;
        return false;
    }

    private void writeHeader() {
        int level = packer.level;
        int effort = packer.strategy == Deflater.HUFFMAN_ONLY || level < 2 ? 0 : 2 + Integer.compare(level, USUAL_LEVEL);
        int header = METHOD_AND_WINDOW | effort << 6 | (window.at > 0 ? HAS_DICTIONARY : 0);
        pending.writeBigEndian(header + 31 - header % 31, Short.BYTES);
        if (window.at > 0) {
            pending.writeBigEndian(window.adler, Integer.BYTES);
        }
        window.adler = Adler.EMPTY;
        owesHeader = false;
    }

    /** An empty stored block brings the stream to a byte's start. */
    private void mark(int flush) {
        if (flush != END_BLOCK) {
            pending.beginStored(0, false);
        }
        if (flush == Deflater.FULL_FLUSH) {
            window.clear();
        }
    }
}
