package java.io;

import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.link.Since;
import rookery.vm.Handles;
import rookery.vm.Host;
import rookery.vm.HostAbi;

/** The natives of the streams over files. A descriptor's number is one of the host's handles. */
final class StreamPatches {
    private StreamPatches() {}

    static int handle(FileDescriptor descriptor) {
        return ((Descriptor) (Object) descriptor).fd;
    }

    static void open(FileDescriptor descriptor, String path, int flags) throws FileNotFoundException {
        Descriptor opened = (Descriptor) (Object) descriptor;
        opened.fd = Handles.openStream(path, flags);
        opened.append = (flags & HostAbi.APPEND) != 0;
    }

    @Patch("java/io/FileDescriptor")
    private static final class Descriptor {
        @Shadow int fd;
        @Shadow boolean append;

        private Descriptor() {}

        private static void initIDs() {}

        private static long getHandle(int number) {
            return -1;
        }

        private static boolean getAppend(int number) {
            return false;
        }

        public void sync() throws SyncFailedException {
            try {
                if (fd < 0 || fd >= HostAbi.FIRST_HANDLE) {
                    Handles.ask(HostAbi.SYNC, fd, 1, 0);
                }
            } catch (IOException e) {
                throw new SyncFailedException("sync failed");
            }
        }

        private void close0() throws IOException {
            int open = fd;
            fd = -1;
            Handles.close(open);
        }
    }

    /** A file that is never closed stays open until the run ends. */
    @Patch(value = "java/io/FileCleanable", dropInitializer = true)
    private static final class Cleanup {
        private Cleanup() {}

        static void register(FileDescriptor descriptor) {}

        static void unregister(FileDescriptor descriptor) {}
    }

    @Patch(value = "java/io/FileInputStream", dropInitializer = true)
    private static final class Input extends InputStream {
        @Shadow private FileDescriptor fd;

        private Input() {}

        @Shadow
        @Override
        public native int read();

        private void open0(String path) throws FileNotFoundException {
            open(fd, path, 0);
        }

        private int read0() throws IOException {
            return Handles.readByte(handle(fd));
        }

        private int readBytes(byte[] bytes, int offset, int length) throws IOException {
            return Handles.read(handle(fd), HostAbi.HERE, bytes, offset, length);
        }

        private long length0() throws IOException {
            return Handles.length(handle(fd));
        }

        /** Only a hint for the size of a buffer, so a pipe's is 0. */
        private long position0() throws IOException {
            return length0() == 0 ? 0 : Handles.seek(handle(fd), 0, Handles.FROM_HERE);
        }

        @Since(25)
        private boolean isRegularFile0(FileDescriptor descriptor) {
            long[] attributes = new long[HostAbi.ATTRIBUTES];
            return handle(fd) >= HostAbi.FIRST_HANDLE && Host.askNumbers(HostAbi.STATUS, handle(fd), null, attributes) >= 0
                    && Handles.isRegular(attributes);
        }

        private long skip0(long count) throws IOException {
            if (handle(fd) < HostAbi.FIRST_HANDLE) {
                return super.skip(count);
            }
            Handles.seek(handle(fd), count, Handles.FROM_HERE);
            return count;
        }

        private int available0() throws IOException {
            return Handles.available(handle(fd));
        }
    }

    @Patch("java/io/FileOutputStream")
    private static final class Output {
        @Shadow private FileDescriptor fd;

        private Output() {}

        private static void initIDs() {}

        private void open0(String path, boolean append) throws FileNotFoundException {
            open(fd, path, HostAbi.WRITE_ONLY | HostAbi.CREATE | (append ? HostAbi.APPEND : HostAbi.TRUNCATE));
        }

        private void write(int value, boolean append) throws IOException {
            writeBytes(new byte[] {(byte) value}, 0, 1, append);
        }

        private void writeBytes(byte[] bytes, int offset, int length, boolean append) throws IOException {
            Handles.write(handle(fd), HostAbi.HERE, bytes, offset, length);
        }
    }

    @Patch("java/io/RandomAccessFile")
    private static final class Random {
        private static final int WRITABLE = 2;
        private static final int SYNCHRONOUS = 4;
        private static final int SYNCHRONOUS_DATA = 8;

        @Shadow private FileDescriptor fd;

        private Random() {}

        private static void initIDs() {}

        private void open0(String path, int mode) throws FileNotFoundException {
            int flags = (mode & WRITABLE) != 0 ? HostAbi.READ_WRITE | HostAbi.CREATE : 0;
            flags |= (mode & SYNCHRONOUS) != 0 ? HostAbi.SYNC_ALL : (mode & SYNCHRONOUS_DATA) != 0 ? HostAbi.SYNC_DATA : 0;
            open(fd, path, flags);
        }

        private int read0() throws IOException {
            return Handles.readByte(handle(fd));
        }

        private int readBytes(byte[] bytes, int offset, int length) throws IOException {
            return Handles.read(handle(fd), HostAbi.HERE, bytes, offset, length);
        }

        private void write0(int value) throws IOException {
            writeBytes(new byte[] {(byte) value}, 0, 1);
        }

        private void writeBytes(byte[] bytes, int offset, int length) throws IOException {
            Handles.write(handle(fd), HostAbi.HERE, bytes, offset, length);
        }

        public long getFilePointer() throws IOException {
            return Handles.seek(handle(fd), 0, Handles.FROM_HERE);
        }

        private void seek0(long position) throws IOException {
            Handles.seek(handle(fd), position, Handles.FROM_START);
        }

        public long length() throws IOException {
            return Handles.length(handle(fd));
        }

        public void setLength(long length) throws IOException {
            Handles.ask(HostAbi.RESIZE, handle(fd), length, 0);
            if (getFilePointer() > length) {
                seek0(length);
            }
        }
    }
}
