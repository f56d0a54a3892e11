package rookery.vm;

import rookery.link.Added;
import rookery.link.Optional;
import rookery.link.Patch;
import rookery.link.Replaces;

/** The natives of the JDK's store of preferences, which is a tree of files. Each gives the number of its error, or 0. */
@Optional
@Patch("java/util/prefs/FileSystemPreferences")
final class PreferencesPatch {
    private PreferencesPatch() {}

    @Replaces("java/lang/System.loadLibrary")
    static void needsNoLibrary(String name) {}

    private static int chmod(String path, int mode) {
        return error(Host.ask(HostAbi.SET_MODE, HostAbi.FOLLOW, mode, 0, Host.encode(path)));
    }

    /** Gives a handle or 0, and then the error. */
    private static int[] lockFile0(String path, int mode, boolean shared) {
        int handle = Handles.open(HostAbi.FOLLOW, Host.encode(path), shared ? 0 : HostAbi.WRITE_ONLY | HostAbi.CREATE, mode);
        int error = error(handle < 0 ? handle : Host.ask(shared ? HostAbi.LOCK_SHARED : HostAbi.LOCK_EXCLUSIVE, handle, 0, 0));
        if (handle >= 0 && error != 0) {
            unlockFile0(handle);
        }
        return new int[] {error == 0 ? handle : 0, error};
    }

    private static int unlockFile0(int handle) {
        return error(Host.ask(HostAbi.CLOSE, handle, 0, 0));
    }

    @Added
    private static int error(long result) {
        return (int) -Math.min(result, 0);
    }
}
