package java.util.zip;

import java.nio.ByteBuffer;
import rookery.zip.Expander;
import rookery.zip.Span;

/** Expands on the core, where the JDK's calls zlib. */
public class Inflater {
    private final Feed feed = new Feed();
    private Expander expander;
    private boolean isFinished;
    private boolean hasFilledRoom;

    public Inflater(boolean nowrap) {
        expander = new Expander(!nowrap);
    }

    public Inflater() {
        this(false);
    }

    public int inflate(byte[] bytes, int offset, int length) throws DataFormatException {
        return inflate(Feed.span(bytes, offset, length));
    }

    public int inflate(byte[] bytes) throws DataFormatException {
        return inflate(bytes, 0, bytes.length);
    }

    public int inflate(ByteBuffer buffer) throws DataFormatException {
        Span room = Feed.room(buffer);
        try {
            return inflate(room);
        } finally {
            Feed.catchUp(buffer, room);
        }
    }

    private int inflate(Span room) throws DataFormatException {
        synchronized (feed) {
            Expander stream = open();
            int start = room.at;
            try {
                stream.expand(feed.begin(), room);
            } finally {
                feed.end(room.at - start);
            }
            isFinished = stream.isFinished();
            hasFilledRoom = room.left() == 0 && !isFinished;
            return room.at - start;
        }
    }

    /** Whether the stream may give more without more input. */
    boolean hasPendingOutput() {
        return hasFilledRoom;
    }

    public int getRemaining() {
        return feed.left();
    }

    public boolean needsDictionary() {
        synchronized (feed) {
            return expander != null && expander.needsDictionary();
        }
    }

    public void reset() {
        synchronized (feed) {
            open().reset();
            feed.clear();
            isFinished = hasFilledRoom = false;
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
            expander = null;
            feed.clear();
        }
    }

    private Expander open() {
        if (expander == null) {
            throw Feed.closed("Inflater");
        }
        return expander;
    }
}
