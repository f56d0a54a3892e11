package rookery.vm;

import java.io.IOException;
import java.io.UncheckedIOException;

/**
 * A writable mapping of a file, which is a copy in the heap. Its changed bytes go back when it is forced, when
 * any file is opened or closed, when a channel reads, and when the program ends.
 */
public final class Mapping {
    private static volatile Mapping newest;

    private final Mapping older = newest;
    /** Its own, since a mapping outlives its channel. */
    private final int handle;
    private final long position;
    private final byte[] bytes;
    private final byte[] onDisk;

    private Mapping(int handle, long position, byte[] bytes) {
        this.handle = handle;
        this.position = position;
        this.bytes = bytes;
        onDisk = bytes.clone();
    }

    public static synchronized Mapping of(int handle, long position, byte[] bytes) throws IOException {
        return newest = new Mapping((int) Handles.ask(HostAbi.DUPLICATE, handle, 0, 0), position, bytes);
    }

    /** As with a real mapping, only {@link #force} tells of a failure. */
    public static void writeAllBack() {
        for (Mapping mapping = newest; mapping != null; mapping = mapping.older) {
            try {
                mapping.writeBack();
            } catch (IOException e) {
                // The bytes stay changed, so the next attempt takes them up again.
            }
        }
    }

    public void force() {
        try {
            writeBack();
            Handles.ask(HostAbi.SYNC, handle, 0, 0);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Takes from the file each byte that the program has left alone, which someone else may have changed. */
    private synchronized void writeBack() throws IOException {
        for (int start = 0, same; (same = java.util.Arrays.mismatch(bytes, start, bytes.length, onDisk, start, bytes.length)) >= 0; ) {
            start += same;
            byte[] block = new byte[Math.min(bytes.length - start, HostAbi.BLOCK_BYTES)];
            Handles.read(handle, position + start, block, 0, block.length);
            byte[] mine = java.util.Arrays.copyOfRange(bytes, start, start + block.length);
            for (int i = 0; i < block.length; i++) {
                block[i] = mine[i] == onDisk[start + i] ? block[i] : mine[i];
            }
            Handles.write(handle, position + start, block, 0, block.length);
            System.arraycopy(mine, 0, onDisk, start, mine.length);
            start += block.length;
        }
    }
}
