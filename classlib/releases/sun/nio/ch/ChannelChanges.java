package sun.nio.ch;

import java.io.FileDescriptor;
import java.io.IOException;
import java.nio.channels.WritableByteChannel;
import rookery.link.Before;
import rookery.link.Optional;
import rookery.link.Patch;
import rookery.link.Since;
import rookery.vm.Handles;
import rookery.vm.Host;
import rookery.vm.HostAbi;

/** The natives that file channels have gained since 17. */
@Since(21)
final class ChannelChanges {
    private ChannelChanges() {}

    /** Leaves a transfer to the JDK's plain loops. */
    @Patch("sun/nio/ch/FileChannelImpl")
    private static final class Channel {
        private Channel() {}

        @Before(25)
        private long transferFromDirectly(FileChannelImpl source, long position, long count) {
            return IOStatus.UNSUPPORTED;
        }

        @Since(25)
        private long transferFromDirect(FileChannelImpl source, long position, long count) {
            return IOStatus.UNSUPPORTED;
        }

        @Since(25)
        private long transferToDirect(long position, int count, WritableByteChannel target) {
            return IOStatus.UNSUPPORTED;
        }
    }

    @Patch(value = "sun/nio/ch/FileDispatcherImpl", dropInitializer = true)
    private static final class Platform {
        private Platform() {}
    }

    @Patch("sun/nio/ch/UnixFileDispatcherImpl")
    private static final class Dispatcher {
        private Dispatcher() {}

        @Optional
        static int available0(FileDescriptor file) throws IOException {
            return Handles.available(IOUtil.fdVal(file));
        }

        @Optional
        static boolean isOther0(FileDescriptor file) throws IOException {
            long[] attributes = statusOf(file);
            return !Handles.isRegular(attributes) && !Handles.isFolder(attributes);
        }
    }

    @Since(25)
    @Patch("sun/nio/ch/FileKey")
    private static final class Key {
        private Key() {}

        private static void init(FileDescriptor file, long[] key) throws IOException {
            long[] attributes = statusOf(file);
            key[0] = attributes[HostAbi.DEVICE];
            key[1] = attributes[HostAbi.INODE];
        }
    }

    static long[] statusOf(FileDescriptor file) throws IOException {
        long[] attributes = new long[HostAbi.ATTRIBUTES];
        Handles.check(Host.askNumbers(HostAbi.STATUS, IOUtil.fdVal(file), null, attributes));
        return attributes;
    }

    /** No thread blocks in a system call, so none needs a name for a signal. */
    @Patch("sun/nio/ch/NativeThread")
    private static final class Signals {
        private Signals() {}

        private static long current0() {
            return 0;
        }

        @Optional
        private static boolean supportPendingSignals0() {
            return false;
        }
    }
}
