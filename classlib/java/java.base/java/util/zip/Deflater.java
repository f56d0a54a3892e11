package java.util.zip;

import java.nio.ByteBuffer;
import rookery.zip.Compressor;
import rookery.zip.Span;

/** Compresses on the core, where the JDK's calls zlib. */
public class Deflater {
    public static final int DEFLATED = 8;
    public static final int NO_COMPRESSION = 0;
    public static final int BEST_SPEED = 1;
    public static final int BEST_COMPRESSION = 9;
    public static final int DEFAULT_COMPRESSION = -1;
    public static final int FILTERED = 1;
    public static final int HUFFMAN_ONLY = 2;
    public static final int DEFAULT_STRATEGY = 0;
    public static final int NO_FLUSH = 0;
    public static final int SYNC_FLUSH = 2;
    public static final int FULL_FLUSH = 3;

    private final Feed feed = new Feed();
    private Compressor compressor;
    private int level;
    private int strategy;
    /** Whether the compressor has yet to hear of those two. */
    private boolean hasChanged;
    private boolean isFinishing;
    private boolean isFinished;

    public Deflater(int level, boolean nowrap) {
        if (!isLevel(level)) {
            throw new IllegalArgumentException();
        }
        this.level = level;
        compressor = new Compressor(level, !nowrap);
    }

    public Deflater(int level) {
        this(level, false);
    }

    public Deflater() {
        this(DEFAULT_COMPRESSION, false);
    }

    private static boolean isLevel(int level) {
        return level >= DEFAULT_COMPRESSION && level <= BEST_COMPRESSION;
    }

    public void setLevel(int next) {
        if (!isLevel(next)) {
            throw new IllegalArgumentException("invalid compression level");
        }
        synchronized (feed) {
            hasChanged |= next != level;
            level = next;
        }
    }

    public void setStrategy(int next) {
        if (next < DEFAULT_STRATEGY || next > HUFFMAN_ONLY) {
            throw new IllegalArgumentException();
        }
        synchronized (feed) {
            hasChanged |= next != strategy;
            strategy = next;
        }
    }

    public void finish() {
        synchronized (feed) {
            isFinishing = true;
        }
    }

    boolean shouldFinish() {
        synchronized (feed) {
            return isFinishing;
        }
    }

    public int deflate(byte[] bytes, int offset, int length) {
        return deflate(bytes, offset, length, NO_FLUSH);
    }

    public int deflate(byte[] bytes) {
        return deflate(bytes, 0, bytes.length, NO_FLUSH);
    }

    public int deflate(ByteBuffer buffer) {
        return deflate(buffer, NO_FLUSH);
    }

    public int deflate(byte[] bytes, int offset, int length, int flush) {
        return deflate(Feed.span(bytes, offset, length), flush);
    }

    public int deflate(ByteBuffer buffer, int flush) {
        Span room = Feed.room(buffer);
        int count = deflate(room, flush);
        Feed.catchUp(buffer, room);
        return count;
    }

    private int deflate(Span room, int flush) {
        if (flush != NO_FLUSH && flush != SYNC_FLUSH && flush != FULL_FLUSH) {
            throw new IllegalArgumentException();
        }
        synchronized (feed) {
            Compressor stream = open();
            int start = room.at;
            if (hasChanged) {
                hasChanged = !stream.change(level, strategy, feed.begin(), room);
            } else {
                isFinished |= stream.compress(feed.begin(), room, isFinishing ? Compressor.FINISH : flush);
            }
            feed.end(room.at - start);
            return room.at - start;
        }
    }

    public void reset() {
        synchronized (feed) {
            open().reset();
            feed.clear();
            isFinishing = isFinished = false;
        }
    }

    public void setInput(byte[] bytes, int offset, int length) {
        feed.set(Feed.span(bytes, offset, length), null);
    }

    public void setInput(byte[] bytes) {
        setInput(bytes, 0, bytes.length);
    }

    public void setInput(ByteBuffer buffer) {
        feed.set(Feed.span(buffer), buffer);
    }

    public void setDictionary(byte[] bytes, int offset, int length) {
        setDictionary(Feed.span(bytes, offset, length));
    }

    public void setDictionary(byte[] bytes) {
        setDictionary(bytes, 0, bytes.length);
    }

    public void setDictionary(ByteBuffer buffer) {
        setDictionary(Feed.span(buffer));
        buffer.position(buffer.limit());
    }

    private void setDictionary(Span words) {
        synchronized (feed) {
            open().setDictionary(words.bytes, words.at, words.left());
        }
    }

    public boolean needsInput() {
        return feed.left() == 0;
    }

    public boolean finished() {
        synchronized (feed) {
            return isFinished;
        }
    }

    public int getAdler() {
        synchronized (feed) {
            return open().adler();
        }
    }

    public int getTotalIn() {
        return (int) getBytesRead();
    }

    public long getBytesRead() {
        synchronized (feed) {
            open();
            return feed.read;
        }
    }

    public int getTotalOut() {
        return (int) getBytesWritten();
    }

    public long getBytesWritten() {
        synchronized (feed) {
            open();
            return feed.written;
        }
    }

    public void end() {
        synchronized (feed) {
            compressor = null;
            feed.clear();
        }
    }

    private Compressor open() {
        if (compressor == null) {
            throw Feed.closed("Deflater");
        }
        return compressor;
    }
}
