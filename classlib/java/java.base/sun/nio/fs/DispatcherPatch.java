package sun.nio.fs;

import rookery.link.Added;
import rookery.link.Before;
import rookery.link.Optional;
import rookery.link.Patch;
import rookery.link.Unsupported;
import rookery.vm.Handles;
import rookery.vm.Host;
import rookery.vm.HostAbi;

/** Turns the system calls of the JDK's provider into requests to the host. */
@Patch(value = "sun/nio/fs/UnixNativeDispatcher", dropInitializer = true)
@Unsupported("copying a device or a pipe")
final class DispatcherPatch {
    private DispatcherPatch() {}

    @Added
    static long check(long result) throws UnixException {
        if (result < 0) {
            throw new UnixException((int) -result);
        }
        return result;
    }

    @Added
    static long ask(int request, int subject, UnixPath path, long first, long second) throws UnixException {
        return check(Host.ask(request, subject, first, second, path == null ? null : path.getByteArrayForSysCalls()));
    }

    @Added
    private static byte[] text(int request, int subject, long number, byte[] name) throws UnixException {
        Host.Text text = Host.askText(request, subject, number, name);
        check(-text.error);
        return text.bytes;
    }

    @Added
    private static void status(int subject, UnixPath path, UnixFileAttributes into) throws UnixException {
        long[] attributes = new long[HostAbi.ATTRIBUTES];
        check(Host.askNumbers(HostAbi.STATUS, subject, path == null ? null : path.getByteArrayForSysCalls(), attributes));
        ((ProviderPatches.Attributes) (Object) into).fill(attributes);
    }

    @Added
    private static void setMicros(int subject, UnixPath path, long accessed, long modified) throws UnixException {
        ask(HostAbi.SET_TIMES, subject, path, nanos(accessed), nanos(modified));
    }

    @Added
    private static long nanos(long micros) {
        return Math.max(Long.MIN_VALUE / 1000, Math.min(micros, Long.MAX_VALUE / 1000)) * 1000;
    }

    @Added
    private static int flag(int flags, int theirs, int ours) {
        return (flags & theirs) == theirs ? ours : 0;
    }

    static byte[] getcwd() {
        byte[] folder = Host.askText(HostAbi.PROPERTY, 0, 0, Host.encode("user.dir")).bytes;
        return folder == null ? new byte[] {'/'} : folder;
    }

    static int open(UnixPath path, int flags, int mode) throws UnixException {
        int subject = (flags & UnixConstants.O_NOFOLLOW) == 0 ? HostAbi.FOLLOW : HostAbi.NO_FOLLOW;
        int wanted = flag(flags, UnixConstants.O_WRONLY, HostAbi.WRITE_ONLY) | flag(flags, UnixConstants.O_RDWR, HostAbi.READ_WRITE)
                | flag(flags, UnixConstants.O_CREAT, HostAbi.CREATE) | flag(flags, UnixConstants.O_EXCL, HostAbi.EXCLUSIVE)
                | flag(flags, UnixConstants.O_TRUNC, HostAbi.TRUNCATE) | flag(flags, UnixConstants.O_APPEND, HostAbi.APPEND)
                | flag(flags, UnixConstants.O_DSYNC, HostAbi.SYNC_DATA) | flag(flags, UnixConstants.O_SYNC, HostAbi.SYNC_ALL);
        return (int) check(Handles.open(subject, path.getByteArrayForSysCalls(), wanted, mode));
    }

    static void close(int handle) {
        Host.ask(HostAbi.CLOSE, handle, 0, 0);
    }

    static void link(UnixPath existing, UnixPath link) throws UnixException {
        check(Host.ask(HostAbi.LINK, 0, 0, 0, Host.pair(existing.getByteArrayForSysCalls(), link.getByteArrayForSysCalls())));
    }

    static void symlink(byte[] target, UnixPath link) throws UnixException {
        check(Host.ask(HostAbi.SYMBOLIC_LINK, 0, 0, 0, Host.pair(target, link.getByteArrayForSysCalls())));
    }

    static void rename(UnixPath from, UnixPath to) throws UnixException {
        check(Host.ask(HostAbi.RENAME, 0, 0, 0, Host.pair(from.getByteArrayForSysCalls(), to.getByteArrayForSysCalls())));
    }

    static void unlink(UnixPath path) throws UnixException {
        ask(HostAbi.REMOVE, 0, path, 0, 0);
    }

    static void mkdir(UnixPath path, int mode) throws UnixException {
        ask(HostAbi.MAKE_FOLDER, 0, path, mode, 0);
    }

    static void rmdir(UnixPath path) throws UnixException {
        ask(HostAbi.REMOVE_FOLDER, 0, path, 0, 0);
    }

    static byte[] readlink(UnixPath path) throws UnixException {
        return text(HostAbi.READ_LINK, 0, 0, path.getByteArrayForSysCalls());
    }

    static byte[] realpath(UnixPath path) throws UnixException {
        return text(HostAbi.REAL_PATH, 0, 0, path.getByteArrayForSysCalls());
    }

    static void stat(UnixPath path, UnixFileAttributes into) throws UnixException {
        status(HostAbi.FOLLOW, path, into);
    }

    @Before(21)
    static int stat(UnixPath path) {
        long[] attributes = Handles.status(HostAbi.FOLLOW, path.getByteArrayForSysCalls());
        return attributes == null ? 0 : (int) attributes[HostAbi.MODE];
    }

    static void lstat(UnixPath path, UnixFileAttributes into) throws UnixException {
        status(HostAbi.NO_FOLLOW, path, into);
    }

    static void fstat(int handle, UnixFileAttributes into) throws UnixException {
        status(handle, null, into);
    }

    static void chown(UnixPath path, int user, int group) throws UnixException {
        ask(HostAbi.SET_OWNER, HostAbi.FOLLOW, path, user, group);
    }

    static void lchown(UnixPath path, int user, int group) throws UnixException {
        ask(HostAbi.SET_OWNER, HostAbi.NO_FOLLOW, path, user, group);
    }

    static void fchown(int handle, int user, int group) throws UnixException {
        ask(HostAbi.SET_OWNER, handle, null, user, group);
    }

    static void chmod(UnixPath path, int mode) throws UnixException {
        ask(HostAbi.SET_MODE, HostAbi.FOLLOW, path, mode, 0);
    }

    static void fchmod(int handle, int mode) throws UnixException {
        ask(HostAbi.SET_MODE, handle, null, mode, 0);
    }

    @Before(25)
    static void utimes(UnixPath path, long accessed, long modified) throws UnixException {
        setMicros(HostAbi.FOLLOW, path, accessed, modified);
    }

    @Before(25)
    static void lutimes(UnixPath path, long accessed, long modified) throws UnixException {
        setMicros(HostAbi.NO_FOLLOW, path, accessed, modified);
    }

    @Before(25)
    static void futimes(int handle, long accessed, long modified) throws UnixException {
        setMicros(handle, null, accessed, modified);
    }

    static void futimens(int handle, long accessed, long modified) throws UnixException {
        ask(HostAbi.SET_TIMES, handle, null, accessed, modified);
    }

    static long opendir(UnixPath path) throws UnixException {
        return ask(HostAbi.LIST, HostAbi.FOLLOW, path, 0, 0);
    }

    static byte[] readdir(long handle) throws UnixException {
        byte[] name = text(HostAbi.NEXT_NAME, (int) handle, 0, null);
        return name.length == 0 ? null : name;
    }

    static void closedir(long handle) throws UnixException {
        ask(HostAbi.CLOSE, (int) handle, null, 0, 0);
    }

    @Before(21)
    static void access(UnixPath path, int wanted) throws UnixException {
        ask(HostAbi.CHECK_ACCESS, HostAbi.FOLLOW, path, wanted, 0);
    }

    @Before(21)
    static boolean exists(UnixPath path) {
        return Host.ask(HostAbi.CHECK_ACCESS, HostAbi.FOLLOW, 0, 0, path.getByteArrayForSysCalls()) >= 0;
    }

    static byte[] getpwuid(int user) throws UnixException {
        return text(HostAbi.USER_NAME, 0, user, null);
    }

    static byte[] getgrgid(int group) throws UnixException {
        return text(HostAbi.GROUP_NAME, 0, group, null);
    }

    static int getpwnam(String user) throws UnixException {
        return (int) Math.max(-1, Host.ask(HostAbi.USER_NUMBER, 0, 0, 0, Host.encode(user)));
    }

    static int getgrnam(String group) throws UnixException {
        return (int) Math.max(-1, Host.ask(HostAbi.GROUP_NUMBER, 0, 0, 0, Host.encode(group)));
    }

    static void statvfs(UnixPath path, UnixFileStoreAttributes into) throws UnixException {
        long[] disk = new long[HostAbi.SPACES];
        check(Host.askNumbers(HostAbi.MEASURE, HostAbi.FOLLOW, path.getByteArrayForSysCalls(), disk));
        ((ProviderPatches.Disk) (Object) into).fill(disk);
    }

    static byte[] strerror(int error) {
        return Host.encode(Host.explain(error));
    }

    static boolean openatSupported() { return false; }
    @Optional static boolean xattrSupported() { return false; }
    @Before(25) static boolean futimesSupported() { return true; }
    @Before(25) static boolean futimensSupported() { return true; }
    @Before(25) static boolean lutimesSupported() { return true; }
    static boolean birthtimeSupported() { return true; }
}
