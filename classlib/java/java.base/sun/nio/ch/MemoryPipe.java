package sun.nio.ch;

import java.io.IOException;
import java.net.ProtocolFamily;
import java.nio.ByteBuffer;
import java.nio.channels.AsynchronousCloseException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.DatagramChannel;
import java.nio.channels.Pipe;
import java.nio.channels.SelectableChannel;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.channels.spi.AbstractSelector;
import java.nio.channels.spi.SelectorProvider;
import java.util.Objects;
import java.util.concurrent.locks.ReentrantLock;
import rookery.vm.Failures;
import rookery.vm.Intrinsics;

/** Both ends of a pipe are in one program, so it needs nothing of the host. It holds as much as one of Linux's. */
public final class MemoryPipe extends Pipe {
    private static final int CAPACITY = 65536;

    private final Source source = new Source();
    private final Sink sink = new Sink();
    /** Its monitor guards it and the two numbers. */
    private final byte[] ring = new byte[CAPACITY];
    private int first;
    private int held;

    private MemoryPipe() {}

    public static SelectorProvider provider() {
        return (SelectorProvider) Intrinsics.blank(Provider.class);
    }

    @Override
    public SourceChannel source() {
        return source;
    }

    @Override
    public SinkChannel sink() {
        return sink;
    }

    private long read(ByteBuffer[] buffers, int offset, int length) throws IOException {
        long room = remaining(source, buffers, offset, length);
        for (int i = offset; i < offset + length; i++) {
            if (buffers[i].isReadOnly()) {
                throw new IllegalArgumentException("Read-only buffer");
            }
        }
        synchronized (ring) {
            while (room > 0 && held == 0 && sink.isOpen() && source.isBlocking()) {
                await(source);
            }
            if (room > 0 && held == 0 && !sink.isOpen()) {
                return -1;
            }
            int before = held;
            for (int i = offset; i < offset + length; i++) {
                for (int count; (count = Math.min(buffers[i].remaining(), Math.min(held, CAPACITY - first))) > 0; held -= count) {
                    buffers[i].put(ring, first, count);
                    first = (first + count) % CAPACITY;
                }
            }
            ring.notifyAll();
            return before - held;
        }
    }

    private long write(ByteBuffer[] buffers, int offset, int length) throws IOException {
        long total = remaining(sink, buffers, offset, length);
        long left = total;
        synchronized (ring) {
            for (int i = offset; left > 0; ) {
                if (!source.isOpen()) {
                    throw new IOException("Broken pipe");
                } else if (!buffers[i].hasRemaining()) {
                    i++;
                } else if (held < CAPACITY) {
                    int end = (first + held) % CAPACITY;
                    int count = Math.min(buffers[i].remaining(), CAPACITY - Math.max(held, end));
                    buffers[i].get(ring, end, count);
                    held += count;
                    left -= count;
                    ring.notifyAll();
                } else if (sink.isBlocking()) {
                    await(sink);
                } else {
                    break;
                }
            }
        }
        return total - left;
    }

    /** Checks that a transfer may start. */
    private static long remaining(SelectableChannel end, ByteBuffer[] buffers, int offset, int length) throws IOException {
        Objects.checkFromIndexSize(offset, length, buffers.length);
        long total = 0;
        for (int i = offset; i < offset + length; i++) {
            total += buffers[i].remaining();
        }
        if (!end.isOpen()) {
            throw new ClosedChannelException();
        }
        if (end.isBlocking() && Thread.currentThread().isInterrupted()) {
            throw new ClosedByInterruptException();
        }
        return total;
    }

    private void await(SelectableChannel end) throws IOException {
        try {
            if (end.isOpen()) {
                ring.wait();
            }
        } catch (InterruptedException e) {
            Thread.restoreInterrupt();
            throw new ClosedByInterruptException();
        }
        if (!end.isOpen()) {
            throw new AsynchronousCloseException();
        }
    }

    /** Closing takes the channel's lock and then the ring's, so this must come after the ring's is let go. */
    private static IOException closing(SelectableChannel end, ClosedByInterruptException cause) throws IOException {
        end.close();
        return cause;
    }

    private void wakeBothEnds() {
        synchronized (ring) {
            ring.notifyAll();
        }
    }

    private final class Source extends SourceChannel {
        Source() {
            super(MemoryPipe.provider());
        }

        @Override
        public long read(ByteBuffer[] buffers, int offset, int length) throws IOException {
            try {
                return MemoryPipe.this.read(buffers, offset, length);
            } catch (ClosedByInterruptException e) {
                throw closing(this, e);
            }
        }

        @Override public long read(ByteBuffer[] buffers) throws IOException { return read(buffers, 0, buffers.length); }
        @Override public int read(ByteBuffer buffer) throws IOException { return (int) read(new ByteBuffer[] {buffer}); }
        @Override protected void implCloseSelectableChannel() { wakeBothEnds(); }
        @Override protected void implConfigureBlocking(boolean blocks) {}
    }

    private final class Sink extends SinkChannel {
        /** Keeps each write in one piece, though it waits for room. */
        private final ReentrantLock turn = new ReentrantLock();

        Sink() {
            super(MemoryPipe.provider());
        }

        @Override
        public long write(ByteBuffer[] buffers, int offset, int length) throws IOException {
            turn.lock();
            try {
                return MemoryPipe.this.write(buffers, offset, length);
            } catch (ClosedByInterruptException e) {
                throw closing(this, e);
            } finally {
                turn.unlock();
            }
        }

        @Override public long write(ByteBuffer[] buffers) throws IOException { return write(buffers, 0, buffers.length); }
        @Override public int write(ByteBuffer buffer) throws IOException { return (int) write(new ByteBuffer[] {buffer}); }
        @Override protected void implCloseSelectableChannel() { wakeBothEnds(); }
        @Override protected void implConfigureBlocking(boolean blocks) {}
    }

    private static final class Provider extends SelectorProvider {
        @Override public Pipe openPipe() { return new MemoryPipe(); }
        @Override public AbstractSelector openSelector() { throw Failures.unsupported("selectors, nor " + Failures.SOCKETS); }
        @Override public DatagramChannel openDatagramChannel() { throw Failures.unsupported(Failures.SOCKETS); }
        @Override public DatagramChannel openDatagramChannel(ProtocolFamily family) { return openDatagramChannel(); }
        @Override public ServerSocketChannel openServerSocketChannel() { throw Failures.unsupported(Failures.SOCKETS); }
        @Override public SocketChannel openSocketChannel() { throw Failures.unsupported(Failures.SOCKETS); }
    }
}
