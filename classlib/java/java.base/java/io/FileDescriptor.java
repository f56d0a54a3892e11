package java.io;

import rookery.vm.Terminal;

/** One of the console's three streams, or nothing. */
public final class FileDescriptor {
    public static final FileDescriptor in = new FileDescriptor(Terminal.IN);
    public static final FileDescriptor out = new FileDescriptor(Terminal.OUT);
    public static final FileDescriptor err = new FileDescriptor(Terminal.ERR);

    final int stream;

    public FileDescriptor() {
        this(-1);
    }

    private FileDescriptor(int stream) {
        this.stream = stream;
    }

    static FileNotFoundException noSuchFile(Object path) {
        return new FileNotFoundException(path.toString().concat(" (Rookery has no file system)"));
    }

    public boolean valid() {
        return stream >= 0;
    }

    public void sync() throws SyncFailedException {}
}
