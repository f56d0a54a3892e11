package java.io;

import java.util.Objects;
import rookery.vm.Terminal;

/** Standard output or error. There are no files to open. */
public class FileOutputStream extends OutputStream {
    private final FileDescriptor descriptor;
    private boolean closed;

    public FileOutputStream(String path) throws FileNotFoundException {
        this(path, false);
    }

    public FileOutputStream(String path, boolean append) throws FileNotFoundException {
        throw FileDescriptor.noSuchFile(path);
    }

    public FileOutputStream(File file) throws FileNotFoundException {
        this(file, false);
    }

    public FileOutputStream(File file, boolean append) throws FileNotFoundException {
        throw FileDescriptor.noSuchFile(file);
    }

    public FileOutputStream(FileDescriptor descriptor) {
        this.descriptor = Objects.requireNonNull(descriptor);
    }

    @Override
    public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        Objects.checkFromIndexSize(offset, length, bytes.length);
        if (closed || descriptor.stream < Terminal.OUT) {
            throw new IOException(closed ? "Stream Closed" : "Bad file descriptor");
        }
        Terminal.write(descriptor.stream, bytes, offset, length);
    }

    @Override
    public void close() throws IOException {
        closed = true;
    }

    public final FileDescriptor getFD() throws IOException {
        return descriptor;
    }
}
