package rookery.zip;

import java.util.zip.Deflater;

/** Level 0. Its blocks are as long as the caller's buffer allows, and otherwise gather in the window. */
final class Storer {
    private final Window window;
    private final BitWriter pending;
    /** How often the window has moved without its chains. */
    private int slides;

    Storer(Window window, BitWriter pending) {
        this.window = window;
        this.pending = pending;
    }

    /** For a change to another level. */
    void mendChains() {
        if (slides == 1) {
            window.slideChains();
        } else if (slides > 1) {
            window.forget();
        }
        slides = 0;
    }

    int store(Span in, Span out, int flush) {
        int first = in.at;
        boolean isOver = storeDirectly(in, out, flush);
        remember(in.bytes, first, in.at - first);
        if (isOver) {
            return Packer.FINISHED;
        }
        if (flush != Deflater.NO_FLUSH && flush != Compressor.FINISH && in.left() == 0 && waiting() == 0) {
            return Packer.FLUSHED;
        }

        if (in.left() > Window.SIZE - window.at && window.blockStart >= Window.HALF) {
            slide();
        }
        int count = Math.min(in.left(), Window.SIZE - window.at);
        window.take(in, window.bytes, window.at, count);
        advance(count);
        int length = Math.min(waiting(), Window.SIZE - pending.storedHeaderBytes());
        boolean isAll = in.left() == 0 && length == waiting();
        boolean isLast = isAll && flush == Compressor.FINISH;
        if (length >= Window.HALF || isLast || isAll && length > 0 && flush != Deflater.NO_FLUSH) {
            pending.writeStored(window.bytes, window.blockStart, length, isLast);
            window.blockStart += length;
            pending.drain(out);
        }
        return isLast ? Packer.LAST_BLOCK_WAITS : Packer.UNFINISHED;
    }

    private int waiting() {
        return window.at - window.blockStart;
    }

    /** Returns whether it has written the last block. */
    private boolean storeDirectly(Span in, Span out, int flush) {
        while (out.left() >= pending.storedHeaderBytes()) {
            long all = (long) waiting() + in.left();
            int length = (int) Math.min(all, Math.min(Format.LONGEST_STORED, out.left() - pending.storedHeaderBytes()));
            boolean isLast = flush == Compressor.FINISH && length == all;
            if (length < Window.HALF && !isLast && (length == 0 || length != all || flush == Deflater.NO_FLUSH)) {
                return false;
            }
            pending.beginStored(length, isLast);
            pending.drain(out);
            int old = Math.min(waiting(), length);
            System.arraycopy(window.bytes, window.blockStart, out.bytes, out.at, old);
            window.blockStart += old;
            window.take(in, out.bytes, out.at + old, length - old);
            out.at += length;
            if (isLast) {
                return true;
            }
        }
        return false;
    }

    /** Keeps what went straight out, since a later level may match it. */
    private void remember(byte[] bytes, int offset, int count) {
        if (count == 0) {
            return;
        }
        if (count >= Window.HALF) {
            offset += count - Window.HALF;
            count = Window.HALF;
            window.at = 0;
            slides = 2;
        } else if (count >= Window.SIZE - window.at) {
            slide();
        }
        System.arraycopy(bytes, offset, window.bytes, window.at, count);
        advance(count);
        window.blockStart = window.at;
    }

    private void advance(int count) {
        window.at += count;
        window.unchained = Math.min(window.unchained + count, Window.HALF);
    }

    private void slide() {
        window.slideBytes();
        slides = Math.min(slides + 1, 2);
    }
}
