package java.io;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.StringTokenizer;
import jdk.internal.access.JavaLangAccess;
import jdk.internal.util.StaticProperty;
import rookery.link.Added;
import rookery.link.Patch;
import rookery.link.Replaces;
import rookery.vm.Handles;
import rookery.vm.Host;
import rookery.vm.HostAbi;
import rookery.vm.ShutdownHooks;

/** The natives behind {@code File}. */
@Patch(value = "java/io/UnixFileSystem", dropInitializer = true)
final class FileSystemPatch {
    private static final int EVERYONE = 0111;
    private static final int OWNER = 0100;
    private static final int LONGEST_NAME = 255;
    private static final long NANOS_PER_MILLI = 1_000_000;

    private FileSystemPatch() {}

    @Added
    private static long[] status(File file) {
        return Handles.status(HostAbi.FOLLOW, Host.encode(file.getPath()));
    }

    @Added
    private static boolean succeeds(int request, File file, long first, long second) {
        return Host.ask(request, HostAbi.FOLLOW, first, second, Host.encode(file.getPath())) >= 0;
    }

    public int getBooleanAttributes0(File file) {
        long[] attributes = status(file);
        int kind = Handles.isRegular(attributes) ? FileSystem.BA_REGULAR : Handles.isFolder(attributes) ? FileSystem.BA_DIRECTORY : 0;
        return attributes == null ? 0 : FileSystem.BA_EXISTS | kind;
    }

    public boolean checkAccess(File file, int access) {
        return succeeds(HostAbi.CHECK_ACCESS, file, access, 0);
    }

    public long getLength(File file) {
        long[] attributes = status(file);
        return attributes == null ? 0 : attributes[HostAbi.SIZE];
    }

    public long getLastModifiedTime(File file) {
        long[] attributes = status(file);
        return attributes == null ? 0 : attributes[HostAbi.MODIFIED_SECONDS] * 1000 + attributes[HostAbi.MODIFIED_NANOS] / NANOS_PER_MILLI;
    }

    public String[] list(File folder) {
        int handle = (int) Host.ask(HostAbi.LIST, HostAbi.FOLLOW, 0, 0, Host.encode(folder.getPath()));
        if (handle < 0) {
            return null;
        }
        try {
            ArrayList<String> names = new ArrayList<>();
            for (String name; !(name = Host.askText(HostAbi.NEXT_NAME, handle, 0, null).string()).isEmpty(); ) {
                names.add(name);
            }
            return names.toArray(new String[names.size()]);
        } finally {
            Host.ask(HostAbi.CLOSE, handle, 0, 0);
        }
    }

    public boolean createDirectory(File folder) {
        return succeeds(HostAbi.MAKE_FOLDER, folder, 0777, 0);
    }

    private boolean delete0(File file) {
        return succeeds(HostAbi.REMOVE, file, 0, 0) || succeeds(HostAbi.REMOVE_FOLDER, file, 0, 0);
    }

    private boolean rename0(File from, File to) {
        return Host.ask(HostAbi.RENAME, 0, 0, 0, Host.pair(Host.encode(from.getPath()), Host.encode(to.getPath()))) >= 0;
    }

    public boolean setLastModifiedTime(File file, long millis) {
        long nanos = Math.min(millis, Long.MAX_VALUE / NANOS_PER_MILLI) * NANOS_PER_MILLI;
        return succeeds(HostAbi.SET_TIMES, file, Long.MIN_VALUE, nanos);
    }

    public boolean setReadOnly(File file) {
        return setPermission(file, FileSystem.ACCESS_WRITE, false, false);
    }

    public boolean setPermission(File file, int access, boolean enable, boolean ownerOnly) {
        long[] attributes = status(file);
        int bits = access * (ownerOnly ? OWNER : EVERYONE);
        return attributes != null
                && succeeds(HostAbi.SET_MODE, file, enable ? attributes[HostAbi.MODE] | bits : attributes[HostAbi.MODE] & ~bits, 0);
    }

    public long getSpace(File file, int kind) {
        long[] disk = new long[HostAbi.SPACES];
        Host.askNumbers(HostAbi.MEASURE, HostAbi.FOLLOW, Host.encode(file.getPath()), disk);
        int figure = kind == FileSystem.SPACE_TOTAL ? HostAbi.TOTAL_BLOCKS
                : kind == FileSystem.SPACE_FREE ? HostAbi.FREE_BLOCKS : HostAbi.USABLE_BLOCKS;
        return disk[HostAbi.BLOCK_SIZE] * disk[figure];
    }

    private long getNameMax0(String folder) {
        return LONGEST_NAME;
    }

    /** The host resolves as much of the path as exists. */
    private String canonicalize0(String path) throws IOException {
        for (int end = path.length(); end > 0; end = path.lastIndexOf('/', end - 1)) {
            Host.Text real = Host.askText(HostAbi.REAL_PATH, 0, 0, Host.encode(path.substring(0, end)));
            switch (real.error) {
                case 0 -> {
                    return withoutDots(real.string().concat(path.substring(end)));
                }
                case Host.NO_SUCH_FILE, Host.NOT_A_FOLDER, Host.DENIED, HostAbi.NO_FILES -> { }
                default -> throw new IOException(Host.explain(real.error));
            }
        }
        return withoutDots(path);
    }

    @Added
    private static String withoutDots(String path) {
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
        int handle = Handles.open(HostAbi.FOLLOW, Host.encode(path), HostAbi.READ_WRITE | HostAbi.CREATE | HostAbi.EXCLUSIVE, 0666);
        if (handle == -HostAbi.NO_FILES) {
            throw new FileNotFoundException(path + " (" + Host.explain(handle) + ")");
        }
        if (handle == -Host.EXISTS) {
            return false;
        }
        Handles.close((int) Handles.check(handle));
        return true;
    }

    /** The names of temporary files repeat with the run's seed. */
    @Patch(value = "java/io/File$TempDirectory", dropInitializer = true)
    private static final class Temporary {
        private static final int ROOM = LONGEST_NAME - 19;
        private static final int SHORTEST_PREFIX = 3;

        private Temporary() {}

        static File location() {
            return new File(StaticProperty.javaIoTmpDir());
        }

        static File generateFile(String prefix, String suffix, File folder) throws IOException {
            String start = new File(prefix).getName();
            start = start.substring(0, Math.min(start.length(), Math.max(SHORTEST_PREFIX, ROOM - suffix.length())));
            String end = suffix.substring(0, Math.min(suffix.length(), ROOM - start.length()));
            String name = start + Host.freshName(folder.getPath() + "/" + start, end) + end;
            File file = new File(folder, name);
            if (!name.equals(file.getName()) || file.isInvalid()) {
                throw new IOException("Unable to create temporary file, " + name);
            }
            return file;
        }
    }

    @Patch("java/io/DeleteOnExitHook")
    private static final class AtExit {
        private AtExit() {}

        @Replaces("jdk/internal/access/JavaLangAccess.registerShutdownHook")
        static void register(JavaLangAccess access, int slot, boolean evenNow, Runnable hook) {
            ShutdownHooks.addLast(hook);
        }
    }
}
