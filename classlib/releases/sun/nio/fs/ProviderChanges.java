package sun.nio.fs;

import java.util.function.Function;
import rookery.link.Optional;
import rookery.link.Patch;
import rookery.link.Replaces;
import rookery.link.Since;
import rookery.vm.Host;
import rookery.vm.HostAbi;

/** The system calls that the JDK's provider has changed since 17. */
@Since(21)
@Patch("sun/nio/fs/UnixNativeDispatcher")
final class ProviderChanges {
    private ProviderChanges() {}

    /** This and the next return an error's number, or 0. */
    static int stat2(UnixPath path, UnixFileAttributes into) {
        long[] attributes = new long[HostAbi.ATTRIBUTES];
        long result = Host.askNumbers(HostAbi.STATUS, HostAbi.FOLLOW, path.getByteArrayForSysCalls(), attributes);
        ((ProviderPatches.Attributes) (Object) into).fill(attributes);
        return (int) Math.max(-result, 0);
    }

    static int access(UnixPath path, int wanted) {
        return (int) Math.max(-Host.ask(HostAbi.CHECK_ACCESS, HostAbi.FOLLOW, wanted, 0, path.getByteArrayForSysCalls()), 0);
    }

    /** Closing a handle never fails. */
    static void close(int handle, Function<?, ?> toException) {
        DispatcherPatch.close(handle);
    }

    /** This and the next are only ever relative to the current folder, and their one flag is for links. */
    @Since(25)
    static void utimensat(int folder, UnixPath path, long accessed, long modified, int flags) throws UnixException {
        DispatcherPatch.ask(HostAbi.SET_TIMES, flags == 0 ? HostAbi.FOLLOW : HostAbi.NO_FOLLOW, path, accessed, modified);
    }

    @Since(25)
    static void fchmodat(int folder, UnixPath path, int mode, int flags) throws UnixException {
        DispatcherPatch.ask(HostAbi.SET_MODE, flags == 0 ? HostAbi.FOLLOW : HostAbi.NO_FOLLOW, path, mode, 0);
    }

    @Since(25)
    static boolean fchmodatNoFollowSupported() {
        return false;
    }

    /** The first way to copy always works, so the second, through memory outside the heap, has nothing left to do. */
    @Patch("sun/nio/fs/UnixFileSystem")
    private static final class Copying {
        private Copying() {}

        @Replaces("sun/nio/fs/UnixFileSystem.directCopy")
        static int copy(UnixFileSystem system, int target, int source, long cancellation) throws UnixException {
            ProviderPatches.copy(source, target);
            return 0;
        }

        /** The JDK would take the second for a file of no size. */
        @Replaces("sun/nio/fs/UnixFileAttributes.size")
        @Optional
        static long anySize(UnixFileAttributes attributes) {
            return 1;
        }
    }
}
