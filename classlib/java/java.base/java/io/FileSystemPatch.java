package java.io;

import java.util.ArrayDeque;
import java.util.StringTokenizer;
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

    private boolean rename0(File from, File to) {
        return false;
    }

    public boolean setLastModifiedTime(File file, long time) {
        return false;
    }

    public boolean setReadOnly(File file) {
        return false;
    }

    public boolean setPermission(File file, int access, boolean enable, boolean ownerOnly) {
        return false;
    }

    public long getSpace(File file, int kind) {
        return 0;
    }

    private String canonicalize0(String path) {
        ArrayDeque<String> names = new ArrayDeque<>();
        for (StringTokenizer parts = new StringTokenizer(path, "/"); parts.hasMoreTokens(); ) {
            String name = parts.nextToken();
            if (name.equals("..")) {
                names.pollLast();
            } else if (!name.equals(".")) {
                names.add(name);
            }
        }
        return "/".concat(String.join("/", names));
    }

    public boolean createFileExclusively(String path) throws IOException {
        throw FileDescriptor.noSuchFile(path);
    }
}
