package sun.nio.fs;

import java.io.FileInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.FileSystem;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.WatchService;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileAttributeView;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import jdk.internal.util.StaticProperty;
import rookery.link.Added;
import rookery.link.Before;
import rookery.link.Constant;
import rookery.link.Getter;
import rookery.link.Optional;
import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.vm.Handles;
import rookery.vm.Host;
import rookery.vm.HostAbi;
import sun.nio.cs.UTF_8;

/** What the JDK's provider needs beside its system calls. */
final class ProviderPatches {
    private ProviderPatches() {}

    @Patch("java/nio/file/FileSystems")
    private static final class Default {
        private Default() {}

        public static FileSystem getDefault() {
            return DefaultFileSystemProvider.theFileSystem();
        }
    }

    @Patch(value = "sun/nio/fs/Util", dropInitializer = true)
    private static final class Names {
        private Names() {}

        @Getter("jnuEncoding")
        static Charset encoding() {
            return UTF_8.INSTANCE;
        }
    }

    @Patch("sun/nio/fs/UnixFileAttributes")
    static final class Attributes {
        @Shadow private int st_mode, st_nlink, st_uid, st_gid;
        @Shadow private long st_ino, st_dev, st_rdev, st_size;
        @Shadow private long st_atime_sec, st_atime_nsec, st_mtime_sec, st_mtime_nsec, st_ctime_sec, st_ctime_nsec;
        @Shadow private long st_birthtime_sec;
        /** Older updates of the JDK lack it, and then it is added. */
        private long st_birthtime_nsec;

        private Attributes() {}

        @Added
        void fill(long[] attributes) {
            st_mode = (int) attributes[HostAbi.MODE];
            st_nlink = (int) attributes[HostAbi.LINKS];
            st_uid = (int) attributes[HostAbi.USER];
            st_gid = (int) attributes[HostAbi.GROUP];
            st_ino = attributes[HostAbi.INODE];
            st_dev = attributes[HostAbi.DEVICE];
            st_rdev = attributes[HostAbi.SPECIAL_DEVICE];
            st_size = attributes[HostAbi.SIZE];
            st_atime_sec = attributes[HostAbi.ACCESSED_SECONDS];
            st_atime_nsec = attributes[HostAbi.ACCESSED_NANOS];
            st_mtime_sec = attributes[HostAbi.MODIFIED_SECONDS];
            st_mtime_nsec = attributes[HostAbi.MODIFIED_NANOS];
            st_ctime_sec = attributes[HostAbi.CHANGED_SECONDS];
            st_ctime_nsec = attributes[HostAbi.CHANGED_NANOS];
            st_birthtime_sec = attributes[HostAbi.CREATED_SECONDS];
            st_birthtime_nsec = attributes[HostAbi.CREATED_NANOS];
        }
    }

    @Patch("sun/nio/fs/UnixFileStoreAttributes")
    static final class Disk {
        @Shadow private long f_frsize, f_blocks, f_bfree, f_bavail;

        private Disk() {}

        @Added
        void fill(long[] disk) {
            f_frsize = disk[HostAbi.BLOCK_SIZE];
            f_blocks = disk[HostAbi.TOTAL_BLOCKS];
            f_bfree = disk[HostAbi.FREE_BLOCKS];
            f_bavail = disk[HostAbi.USABLE_BLOCKS];
        }
    }

    @Before(21)
    @Patch(value = "sun/nio/fs/UnixCopyFile", dropInitializer = true)
    private static final class Copying {
        private Copying() {}

        static void transfer(int target, int source, long cancellation) throws UnixException {
            copy(source, target);
        }
    }

    static void copy(int source, int target) throws UnixException {
        byte[] block = new byte[HostAbi.BLOCK_BYTES];
        try {
            for (int count; (count = Handles.read(source, HostAbi.HERE, block, 0, block.length)) > 0; ) {
                Handles.write(target, HostAbi.HERE, block, 0, count);
            }
        } catch (IOException e) {
            throw new UnixException(e.getMessage());
        }
    }

    @Patch("sun/nio/fs/UnixMountEntry")
    private static final class Mount {
        @Shadow private byte[] name, dir, fstype, opts;

        private Mount() {}

        @Added
        void fill(String[] words) {
            name = Host.encode(words[0]);
            dir = Host.encode(words[1].replace("\\040", " "));
            fstype = Host.encode(words[2]);
            opts = Host.encode(words[3]);
        }
    }

    @Optional @Patch("sun/nio/fs/LinuxFileSystem")
    private static final class Linux {
        private Linux() {}

        public WatchService newWatchService() {
            return new FolderWatcher();
        }

        public Set<String> supportedFileAttributeViews() {
            return Set.of("basic", "owner", "posix", "unix");
        }

        void copyNonPosixAttributes(int source, int target) {}

        List<UnixMountEntry> getMountEntries(String table) {
            List<UnixMountEntry> mounts = new ArrayList<>();
            try (FileInputStream lines = new FileInputStream(table)) {
                for (String line : new String(lines.readAllBytes()).split("\n")) {
                    String[] words = line.split(" ");
                    if (words.length >= 4) {
                        UnixMountEntry mount = new UnixMountEntry();
                        ((Mount) (Object) mount).fill(words);
                        mounts.add(mount);
                    }
                }
            } catch (IOException e) {
                // A sandbox hides the table, and so has no stores.
            }
            return mounts;
        }
    }

    @Patch("sun/nio/fs/UnixFileStore")
    private static final class Store {
        private Store() {}

        @Optional
        protected boolean isExtendedAttributesEnabled(UnixPath path) {
            return false;
        }
    }

    /** Only Linux's own views, which need extended attributes, are left out. */
    @Optional @Patch("sun/nio/fs/LinuxFileSystemProvider")
    private abstract static class Views extends UnixFileSystemProvider {
        private Views() {}

        @Override
        public <V extends FileAttributeView> V getFileAttributeView(Path path, Class<V> type, LinkOption... options) {
            return super.getFileAttributeView(path, type, options);
        }

        @Override
        public DynamicFileAttributeView getFileAttributeView(Path path, String name, LinkOption... options) {
            return super.getFileAttributeView(path, name, options);
        }

        @Override
        public <A extends BasicFileAttributes> A readAttributes(Path path, Class<A> type, LinkOption... options) throws IOException {
            return super.readAttributes(path, type, options);
        }
    }

    /** The names of temporary files repeat with the run's seed. */
    @Patch("java/nio/file/TempFileHelper")
    private static final class Temporary {
        @Shadow private static Path tmpdir = Path.of(StaticProperty.javaIoTmpDir());
        @Shadow @Constant private static final boolean isPosix = true;

        private Temporary() {}

        private static Path generatePath(String prefix, String suffix, Path folder) {
            Path name = folder.getFileSystem().getPath(prefix + Host.freshName(folder + "/" + prefix, suffix) + suffix);
            if (name.getParent() != null) {
                throw new IllegalArgumentException("Invalid prefix or suffix");
            }
            return folder.resolve(name);
        }
    }
}
