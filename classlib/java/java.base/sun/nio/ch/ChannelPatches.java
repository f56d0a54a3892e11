package sun.nio.ch;

import java.io.FileDescriptor;
import java.io.IOException;
import java.lang.ref.Cleaner;
import java.nio.BufferArrays;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.NonReadableChannelException;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.WritableByteChannel;
import java.util.Objects;
import rookery.link.Before;
import rookery.link.Moved;
import rookery.link.Optional;
import rookery.link.Patch;
import rookery.link.Replaces;
import rookery.link.Shadow;
import rookery.link.Unsupported;
import rookery.vm.Handles;
import rookery.vm.Host;
import rookery.vm.HostAbi;
import rookery.vm.ManualCleanup;
import rookery.vm.Mapping;

/** The natives behind file channels. */
final class ChannelPatches {
    private ChannelPatches() {}

    @Patch("sun/nio/ch/FileChannelImpl")
    private abstract static class Channel extends FileChannel {
        @Shadow private FileDescriptor fd;
        @Shadow private boolean readable;
        @Shadow private boolean writable;

        private Channel() {}

        @Shadow
        private native void ensureOpen() throws IOException;

        @Before(21)
        private static long initIDs() {
            return 4096;
        }

        @Optional
        private static int maxDirectTransferSize0() {
            return Integer.MAX_VALUE;
        }

        @Replaces("jdk/internal/ref/CleanerFactory.cleaner")
        static Cleaner noCleaner() {
            return null;
        }

        @Replaces("java/lang/ref/Cleaner.register")
        static Cleaner.Cleanable byHand(Cleaner cleaner, Object channel, Runnable action) {
            return new ManualCleanup(action);
        }

        // These three leave a transfer to the JDK's plain loops.

        @Before(25)
        private long transferToDirectly(long position, int count, WritableByteChannel target) {
            return IOStatus.UNSUPPORTED;
        }

        private long transferToTrustedChannel(long position, long count, WritableByteChannel target) {
            return IOStatus.UNSUPPORTED;
        }

        private long transferFromFileChannel(FileChannelImpl source, long position, long count) throws IOException {
            if (!((Channel) (Object) source).readable) {
                throw new NonReadableChannelException();
            }
            return transferFromArbitraryChannel(source, position, Math.min(count, source.size() - source.position()));
        }

        @Shadow
        private native long transferFromArbitraryChannel(ReadableByteChannel source, long position, long count) throws IOException;

        @Override
        public MappedByteBuffer map(MapMode mode, long position, long size) throws IOException {
            if (size > Integer.MAX_VALUE) {
                throw new IllegalArgumentException("Size exceeds Integer.MAX_VALUE");
            }
            ensureOpen();
            Objects.requireNonNull(mode, "Mode is null");
            if (position < 0 || size < 0 || position + size < 0) {
                throw new IllegalArgumentException(position < 0 ? "Negative position" : size < 0 ? "Negative size" : "Position + size overflow");
            }
            if (mode != MapMode.READ_ONLY && !writable) {
                throw new NonWritableChannelException();
            }
            if (!readable) {
                throw new NonReadableChannelException();
            }
            int handle = IOUtil.fdVal(fd);
            if (size() < position + size) {
                if (!writable) {
                    throw new IOException("Channel not open for writing - cannot extend file to required size");
                }
                Handles.ask(HostAbi.RESIZE, handle, position + size, 0);
            }
            if (mode != MapMode.PRIVATE) {
                return Mapping.of(handle, position, (int) size, mode == MapMode.READ_ONLY);
            }
            byte[] bytes = new byte[(int) size];
            Handles.read(handle, position, bytes, 0, bytes.length);
            return BufferArrays.mapped(bytes, false, null);
        }
    }

    @Patch("sun/nio/ch/FileDispatcherImpl")
    @Moved(in = 21, to = "sun/nio/ch/UnixFileDispatcherImpl")
    private static final class Dispatcher {
        private Dispatcher() {}

        @Before(21)
        static void init() {}

        static long seek0(FileDescriptor file, long position) throws IOException {
            return Handles.seek(IOUtil.fdVal(file), Math.max(position, 0), position < 0 ? Handles.FROM_HERE : Handles.FROM_START);
        }

        static long size0(FileDescriptor file) throws IOException {
            return Handles.length(IOUtil.fdVal(file));
        }

        static int force0(FileDescriptor file, boolean withAttributes) throws IOException {
            return (int) Handles.ask(HostAbi.SYNC, IOUtil.fdVal(file), withAttributes ? 1 : 0, 0);
        }

        static int truncate0(FileDescriptor file, long size) throws IOException {
            return (int) Handles.ask(HostAbi.RESIZE, IOUtil.fdVal(file), size, 0);
        }

        static int lock0(FileDescriptor file, boolean waits, long position, long size, boolean shared) throws IOException {
            int request = shared ? HostAbi.LOCK_SHARED : HostAbi.LOCK_EXCLUSIVE;
            long result = Host.ask(request, IOUtil.fdVal(file), position, size == Long.MAX_VALUE ? 0 : size);
            if (result != -HostAbi.TRY_AGAIN) {
                Handles.check(result);
                return FileDispatcher.LOCKED;
            }
            if (waits) {
                Host.pause();
            }
            // The caller tries again after an interruption, unless the channel has been closed.
            return waits ? FileDispatcher.INTERRUPTED : FileDispatcher.NO_LOCK;
        }

        static void release0(FileDescriptor file, long position, long size) throws IOException {
            Handles.ask(HostAbi.UNLOCK, IOUtil.fdVal(file), position, size == Long.MAX_VALUE ? 0 : size);
        }

        @Unsupported("direct input and output, which bypass the host's cache")
        native int setDirectIO(FileDescriptor file, String path);
    }

    @Patch(value = "sun/nio/ch/FileKey", dropInitializer = true)
    private static final class Key {
        @Shadow private long st_dev;
        @Shadow private long st_ino;

        private Key() {}

        @Before(25)
        private void init(FileDescriptor file) throws IOException {
            long[] attributes = new long[HostAbi.ATTRIBUTES];
            Handles.check(Host.askNumbers(HostAbi.STATUS, IOUtil.fdVal(file), null, attributes));
            st_dev = attributes[HostAbi.DEVICE];
            st_ino = attributes[HostAbi.INODE];
        }
    }

    /** No thread blocks in a system call, so none needs a signal. */
    @Patch(value = "sun/nio/ch/NativeThread", dropInitializer = true)
    private static final class Signals {
        private Signals() {}

        public static long current() {
            return -1;
        }

        public static void signal(long thread) {}
    }
}
