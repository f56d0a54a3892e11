package rookery.vm;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.Objects;

/**
 * What streams and channels do with an open file, or with the console. A closed one has the handle -1. A program
 * that opens no file has none of the code that asks the host.
 */
public final class Handles {
    public static final int FROM_START = 0;
    public static final int FROM_HERE = 1;

    private static final int USUAL_MODE = 0666;
    private static final int KIND_BITS = 0170000;
    private static final int FOLDER = 0040000;
    private static final int REGULAR = 0100000;

    private Handles() {}

    private static boolean isFile(int handle) {
        return handle >= HostAbi.FIRST_HANDLE;
    }

    /** Returns a handle or an error. It waits for the other end of a pipe. */
    public static int open(int subject, byte[] path, int flags, int mode) {
        if (Intrinsics.reaches("rookery/vm/Mapping", "of")) {
            Mapping.writeAllBack();
        }
        long result;
        while ((result = Host.ask(HostAbi.OPEN, subject, flags, mode, path)) == -HostAbi.TRY_AGAIN) {
            Host.pause();
        }
        return (int) result;
    }

    /** As the streams of {@code java.io} do, which refuse a folder. */
    public static int openStream(String path, int flags) throws FileNotFoundException {
        int handle = open(HostAbi.FOLLOW, Host.encode(path), flags, USUAL_MODE);
        if (handle >= 0 && flags == 0 && isFolder(status(handle, null))) {
            Host.ask(HostAbi.CLOSE, handle, 0, 0);
            handle = -Host.IS_A_FOLDER;
        }
        if (handle < 0) {
            throw new FileNotFoundException(path + " (" + Host.explain(handle) + ")");
        }
        return handle;
    }

    /** A file's attributes, or null. */
    public static long[] status(int subject, byte[] path) {
        long[] attributes = new long[HostAbi.ATTRIBUTES];
        return Host.askNumbers(HostAbi.STATUS, subject, path, attributes) < 0 ? null : attributes;
    }

    public static boolean isFolder(long[] attributes) {
        return attributes != null && (attributes[HostAbi.MODE] & KIND_BITS) == FOLDER;
    }

    public static boolean isRegular(long[] attributes) {
        return attributes != null && (attributes[HostAbi.MODE] & KIND_BITS) == REGULAR;
    }

    public static int readByte(int handle) throws IOException {
        byte[] one = new byte[1];
        return read(handle, HostAbi.HERE, one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    /** Returns -1 at the end. From a regular file it reads all that is asked for, as far as there is any. */
    public static int read(int handle, long position, byte[] bytes, int offset, int length) throws IOException {
        if (isEmpty(bytes, offset, length)) {
            return 0;
        }
        if (Intrinsics.reaches("rookery/vm/Handles", "open") && isFile(handle)) {
            if (Intrinsics.reaches("rookery/vm/Mapping", "of")) {
                Mapping.beforeRead(handle);
            }
            return readFile(handle, position, bytes, offset, length);
        }
        if (handle != Terminal.IN) {
            throw unusable(handle);
        }
        return Terminal.read(bytes, offset, length);
    }

    static int readFile(int handle, long position, byte[] bytes, int offset, int length) throws IOException {
        int done = 0;
        while (done < length) {
            int wanted = Math.min(length - done, HostAbi.BLOCK_BYTES);
            long at = position < 0 ? position : position + done;
            int count = (int) Native.askHost(HostAbi.READ, handle, at, 0, null, 0, 0, bytes, offset + done, wanted);
            if (count == -HostAbi.TRY_AGAIN && done == 0) {
                Host.pause();
                continue;
            }
            done += done == 0 ? (int) check(count) : Math.max(count, 0);
            if (count < wanted) {
                break;
            }
        }
        return done == 0 ? -1 : done;
    }

    public static void write(int handle, long position, byte[] bytes, int offset, int length) throws IOException {
        if (isEmpty(bytes, offset, length)) {
            return;
        }
        if (Intrinsics.reaches("rookery/vm/Handles", "open") && isFile(handle)) {
            writeFile(handle, position, bytes, offset, length);
            if (Intrinsics.reaches("rookery/vm/Mapping", "of")) {
                Mapping.afterWrite(handle, position, bytes, offset, length);
            }
        } else if (handle == Terminal.OUT || handle == Terminal.ERR) {
            Terminal.write(handle, bytes, offset, length);
        } else {
            throw unusable(handle);
        }
    }

    static void writeFile(int handle, long position, byte[] bytes, int offset, int length) throws IOException {
        for (int done = 0; done < length; ) {
            int piece = Math.min(length - done, HostAbi.BLOCK_BYTES);
            long at = position < 0 ? position : position + done;
            long count = Native.askHost(HostAbi.WRITE, handle, at, 0, bytes, offset + done, piece, null, 0, 0);
            if (count == -HostAbi.TRY_AGAIN) {
                Host.pause();
            } else {
                done += (int) check(count);
            }
        }
    }

    private static boolean isEmpty(byte[] bytes, int offset, int length) {
        if ((offset | length) < 0 || length > Objects.requireNonNull(bytes).length - offset) {
            throw new IndexOutOfBoundsException();
        }
        return length == 0;
    }

    public static int available(int handle) throws IOException {
        if (Intrinsics.reaches("rookery/vm/Handles", "open") && isFile(handle)) {
            return (int) Math.min(ask(HostAbi.AVAILABLE, handle, 0, 0), Integer.MAX_VALUE);
        }
        if (handle != Terminal.IN) {
            throw unusable(handle);
        }
        return Terminal.available();
    }

    public static long seek(int handle, long offset, int origin) throws IOException {
        return ask(HostAbi.SEEK, handle, offset, origin);
    }

    /** That of the console is 0. */
    public static long length(int handle) throws IOException {
        if (Intrinsics.reaches("rookery/vm/Handles", "open") && isFile(handle)) {
            long[] attributes = new long[HostAbi.ATTRIBUTES];
            check(Host.askNumbers(HostAbi.STATUS, handle, null, attributes));
            return attributes[HostAbi.SIZE];
        }
        if (handle < 0) {
            throw unusable(handle);
        }
        return 0;
    }

    public static void close(int handle) throws IOException {
        if (Intrinsics.reaches("rookery/vm/Handles", "open") && isFile(handle)) {
            if (Intrinsics.reaches("rookery/vm/Mapping", "of")) {
                Mapping.writeAllBack();
            }
            ask(HostAbi.CLOSE, handle, 0, 0);
        }
    }

    /** A request that only a file can answer. */
    public static long ask(int request, int handle, long first, long second) throws IOException {
        if (Intrinsics.reaches("rookery/vm/Handles", "open") && isFile(handle)) {
            return check(Host.ask(request, handle, first, second));
        }
        throw handle < 0 ? unusable(handle) : new IOException("Illegal seek");
    }

    public static long check(long result) throws IOException {
        if (result < 0) {
            throw new IOException(Host.explain(result));
        }
        return result;
    }

    private static IOException unusable(int handle) {
        return new IOException(handle < 0 ? "Stream Closed" : "Bad file descriptor");
    }
}
