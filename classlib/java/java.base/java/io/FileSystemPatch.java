package java.io;

import rookery.link.Patch;

/** A {@code File} is only a name: none exists. */
@Patch(value = "java/io/UnixFileSystem", dropInitializer = true)
final class FileSystemPatch {
    private FileSystemPatch() {}

    public int getBooleanAttributes0(File file) {
        return 0;
    }

    public boolean checkAccess(File file, int access) {
        return false;
    }

    public long getLength(File file) {
        return 0;
    }

    public long getLastModifiedTime(File file) {
        return 0;
    }

    public String[] list(File folder) {
        return null;
    }

    public boolean createDirectory(File folder) {
        return false;
    }

    private boolean delete0(File file) {
        return false;
    }

    public boolean createFileExclusively(String path) throws IOException {
        throw FileDescriptor.noSuchFile(path);
    }
}
