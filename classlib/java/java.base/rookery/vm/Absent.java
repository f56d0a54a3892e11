package rookery.vm;

import java.nio.channels.Pipe;
import java.util.List;
import java.util.Map;
import rookery.link.Optional;
import rookery.link.Patch;
import rookery.link.Unsupported;

/** The ways into the network, other processes and native code. Each throws, and says why. */
final class Absent {
    private static final String SOCKETS = "sockets, since a board has no network; use files or the standard streams";
    private static final String PROCESSES =
            "other processes, since a board has no operating system; run them on the host, and share files or pipes";

    private Absent() {}

    @Patch("java/net/Socket")
    @Unsupported(SOCKETS)
    private static final class Sockets {
        private Sockets() {}
    }

    @Patch("java/net/ServerSocket")
    @Unsupported(SOCKETS)
    private static final class ServerSockets {
        private ServerSockets() {}
    }

    @Patch("java/net/DatagramSocket")
    @Unsupported(SOCKETS)
    private static final class DatagramSockets {
        private DatagramSockets() {}
    }

    @Patch("java/net/MulticastSocket")
    @Unsupported(SOCKETS)
    private static final class MulticastSockets {
        private MulticastSockets() {}
    }

    @Patch("java/net/NetworkInterface")
    @Unsupported(SOCKETS)
    private static final class NetworkInterfaces {
        private NetworkInterfaces() {}
    }

    @Patch("java/nio/channels/spi/SelectorProvider")
    @Unsupported(SOCKETS)
    private static final class Selectors {
        private Selectors() {}
    }

    @Patch("java/nio/channels/spi/AsynchronousChannelProvider")
    @Unsupported(SOCKETS)
    private static final class SocketGroups {
        private SocketGroups() {}
    }

    @Patch("sun/nio/ch/Net")
    @Unsupported(SOCKETS)
    private static final class Network {
        private Network() {}
    }

    @Patch("java/nio/channels/Pipe")
    private static final class Pipes {
        private Pipes() {}

        @Unsupported("the pipes of java.nio, which are the operating system's; use PipedInputStream")
        public static native Pipe open();
    }

    @Optional @Patch("com/sun/org/apache/xalan/internal/xsltc/compiler/XSLTC")
    @Unsupported("XSLT stylesheets, which the JDK compiles to new classes; a transformer without one works")
    private static final class Stylesheets {
        private Stylesheets() {}
    }

    @Optional @Patch("java/util/prefs/Preferences")
    @Unsupported("the store of preferences, which is native code; use Properties and a file")
    private static final class Preferences {
        private Preferences() {}
    }

    @Patch("java/lang/ProcessHandleImpl")
    @Unsupported(PROCESSES)
    private static final class ProcessHandles {
        private ProcessHandles() {}
    }

    @Patch("java/lang/ProcessBuilder")
    private static final class Processes {
        private Processes() {}

        @Unsupported(PROCESSES)
        public native Process start();

        @Unsupported(PROCESSES)
        public static native List<Process> startPipeline(List<ProcessBuilder> builders);

        @Unsupported(PROCESSES)
        public native Map<String, String> environment();

        @Unsupported(PROCESSES)
        native ProcessBuilder environment(String[] settings);
    }
}
