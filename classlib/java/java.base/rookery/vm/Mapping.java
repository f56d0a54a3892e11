package rookery.vm;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ref.WeakReference;
import java.nio.BufferArrays;
import java.nio.MappedByteBuffer;
import java.util.Arrays;

/**
 * A shared mapping of a file, which is a copy in the heap. The program's writes to the file are made to it too. Its
 * changed bytes go back when it is forced, when the file is read, when any file is opened or closed, and when the
 * program ends. The class's monitor guards all mappings, since they write to one another.
 */
public final class Mapping {
    private static volatile Mapping newest;

    private Mapping older = newest;
    private final long[] file;
    private final long position;
    private final WeakReference<byte[]> contents;
    // A read-only one lacks these three, and goes with its buffers.
    /** Its own, since a mapping outlives its channel. */
    private final int handle;
    private final byte[] writable;
    private final byte[] onDisk;

    private Mapping(long[] file, long position, byte[] bytes, int handle) {
        this.file = file;
        this.position = position;
        this.handle = handle;
        contents = new WeakReference<>(bytes);
        writable = handle < 0 ? null : bytes;
        onDisk = handle < 0 ? null : bytes.clone();
    }

    /** A part of what is mapped for writing shares its bytes, so each buffer sees the other's stores at once. */
    public static synchronized MappedByteBuffer of(int handle, long position, int size, boolean readOnly) throws IOException {
        long[] file = Handles.status(handle, null);
        for (Mapping other = newest; other != null; other = other.older) {
            long start = position - other.position;
            if (other.writable != null && other.isOf(file) && start >= 0 && start + size <= other.writable.length) {
                return BufferArrays.mapped(other.writable, readOnly, other).slice((int) start, size);
            }
        }
        byte[] bytes = new byte[size];
        Handles.read(handle, position, bytes, 0, size);
        forgetCollected();
        newest = new Mapping(file, position, bytes, readOnly ? -1 : (int) Handles.ask(HostAbi.DUPLICATE, handle, 0, 0));
        return BufferArrays.mapped(bytes, readOnly, readOnly ? null : newest);
    }

    private static void forgetCollected() {
        for (Mapping kept = newest; kept != null; kept = kept.older) {
            while (kept.older != null && kept.older.contents.refersTo(null)) {
                kept.older = kept.older.older;
            }
        }
    }

    private boolean isOf(long[] other) {
        return file != null && other != null && file[HostAbi.DEVICE] == other[HostAbi.DEVICE] && file[HostAbi.INODE] == other[HostAbi.INODE];
    }

    public static void writeAllBack() {
        if (newest != null) {
            writeBackTo(null);
        }
    }

    static void beforeRead(int handle) {
        if (newest != null) {
            writeBackTo(Handles.status(handle, null));
        }
    }

    /** Null stands for every file. As with a real mapping, only {@link #force} tells of a failure. */
    private static synchronized void writeBackTo(long[] file) {
        for (Mapping mapping = newest; mapping != null; mapping = mapping.older) {
            try {
                if (mapping.writable != null && (file == null || mapping.isOf(file))) {
                    mapping.writeBack();
                }
            } catch (IOException e) {
                // The bytes stay changed, so the next attempt takes them up again.
            }
        }
    }

    static void afterWrite(int handle, long position, byte[] bytes, int offset, int length) throws IOException {
        long[] file = newest == null ? null : Handles.status(handle, null);
        if (Handles.isRegular(file)) {
            show(file, position < 0 ? Handles.seek(handle, 0, Handles.FROM_HERE) - length : position, bytes, offset, length, null);
        }
    }

    /** Copies what was written to a file into its mappings, but for the one that it came from. */
    private static synchronized void show(long[] file, long position, byte[] bytes, int offset, int length, Mapping origin) {
        for (Mapping mapping = newest; mapping != null; mapping = mapping.older) {
            byte[] shown = mapping != origin && mapping.isOf(file) ? mapping.contents.get() : null;
            long start = Math.max(position, mapping.position);
            long end = shown == null ? start : Math.min(position + length, mapping.position + shown.length);
            if (start < end) {
                int from = offset + (int) (start - position);
                System.arraycopy(bytes, from, shown, (int) (start - mapping.position), (int) (end - start));
                if (mapping.onDisk != null) {
                    System.arraycopy(bytes, from, mapping.onDisk, (int) (start - mapping.position), (int) (end - start));
                }
            }
        }
    }

    public void force() {
        try {
            synchronized (Mapping.class) {
                writeBack();
            }
            Handles.ask(HostAbi.SYNC, handle, 0, 0);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Takes from the file each byte that the program has left alone, which someone else may have changed. */
    private void writeBack() throws IOException {
        int size = writable.length;
        for (int start = 0, same; (same = Arrays.mismatch(writable, start, size, onDisk, start, size)) >= 0; ) {
            start += same;
            byte[] block = new byte[Math.min(size - start, HostAbi.BLOCK_BYTES)];
            Handles.readFile(handle, position + start, block, 0, block.length);
            byte[] mine = Arrays.copyOfRange(writable, start, start + block.length);
            for (int i = 0, run; i < block.length; i += run + 1) {
                for (run = 0; i + run < block.length && mine[i + run] != onDisk[start + i + run]; run++) {
                    block[i + run] = mine[i + run];
                }
                if (run > 0) {
                    show(file, position + start + i, mine, i, run, this);
                }
            }
            Handles.writeFile(handle, position + start, block, 0, block.length);
            System.arraycopy(mine, 0, onDisk, start, mine.length);
            start += block.length;
        }
    }
}
