package sun.nio.ch;

import java.io.FileDescriptor;
import java.io.IOException;
import java.nio.BufferArrays;
import java.nio.ByteBuffer;
import jdk.internal.access.SharedSecrets;
import rookery.link.Patch;
import rookery.vm.Handles;
import rookery.vm.HostAbi;

/** Moves bytes between buffers and files, with no memory outside the heap. */
@Patch(value = "sun/nio/ch/IOUtil", dropInitializer = true)
final class TransferPatch {
    private TransferPatch() {}

    public static void load() {}

    public static int fdVal(FileDescriptor descriptor) {
        return SharedSecrets.getJavaIOFileDescriptorAccess().get(descriptor);
    }

    static int read(FileDescriptor file, ByteBuffer into, long position, boolean direct, boolean async, int alignment,
            NativeDispatcher dispatcher) throws IOException {
        if (into.isReadOnly()) {
            throw new IllegalArgumentException("Read-only buffer");
        }
        int handle = fdVal(file);
        int start = into.position();
        int count = Handles.read(handle, position, BufferArrays.array(into), BufferArrays.offset(into) + start, into.remaining());
        into.position(start + Math.max(count, 0));
        return count;
    }

    static int write(FileDescriptor file, ByteBuffer from, long position, boolean direct, boolean async, int alignment,
            NativeDispatcher dispatcher) throws IOException {
        int start = from.position();
        int count = from.remaining();
        Handles.write(fdVal(file), position, BufferArrays.array(from), BufferArrays.offset(from) + start, count);
        from.position(start + count);
        return count;
    }

    static long read(FileDescriptor file, ByteBuffer[] buffers, int offset, int length, boolean direct, boolean async,
            int alignment, NativeDispatcher dispatcher) throws IOException {
        for (int i = offset; i < offset + length; i++) {
            if (buffers[i].isReadOnly()) {
                throw new IllegalArgumentException("Read-only buffer");
            }
        }
        long total = 0;
        for (int i = offset; i < offset + length; i++) {
            int count = read(file, buffers[i], HostAbi.HERE, direct, async, alignment, dispatcher);
            if (count < 0) {
                return total == 0 ? IOStatus.EOF : total;
            }
            total += count;
            if (buffers[i].hasRemaining()) {
                break;
            }
        }
        return total;
    }

    static long write(FileDescriptor file, ByteBuffer[] buffers, int offset, int length, boolean direct, boolean async,
            int alignment, NativeDispatcher dispatcher) throws IOException {
        long total = 0;
        for (int i = offset; i < offset + length; i++) {
            total += write(file, buffers[i], HostAbi.HERE, direct, async, alignment, dispatcher);
        }
        return total;
    }
}
