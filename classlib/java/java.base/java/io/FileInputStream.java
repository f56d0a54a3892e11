package java.io;

import java.util.Objects;
import rookery.vm.Terminal;

/** Standard input. There are no files to open. */
public class FileInputStream extends InputStream {
    private final FileDescriptor descriptor;
    private boolean closed;

    public FileInputStream(String path) throws FileNotFoundException {
        throw FileDescriptor.noSuchFile(path);
    }

    public FileInputStream(File file) throws FileNotFoundException {
        throw FileDescriptor.noSuchFile(file);
    }

    public FileInputStream(FileDescriptor descriptor) {
        this.descriptor = Objects.requireNonNull(descriptor);
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
        Objects.checkFromIndexSize(offset, length, bytes.length);
        requireOpen();
        return length == 0 ? 0 : Terminal.read(bytes, offset, length);
    }

    @Override
    public int available() throws IOException {
        requireOpen();
        return Terminal.available();
    }

    private void requireOpen() throws IOException {
        if (closed || descriptor.stream != Terminal.IN) {
            throw new IOException(closed ? "Stream Closed" : "Bad file descriptor");
        }
    }

    @Override
    public void close() throws IOException {
        closed = true;
    }

    public final FileDescriptor getFD() throws IOException {
        return descriptor;
    }
}
