package rookery.vm;

import java.nio.channels.spi.SelectorProvider;
import java.util.List;
import java.util.Map;
import rookery.link.Optional;
import rookery.link.Patch;
import rookery.link.Unsupported;
import sun.nio.ch.MemoryPipe;

/** The ways into the network, other processes and native code. Each throws, and says why. */
final class Absent {
    private static final String SOCKETS = Failures.SOCKETS;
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

        public static SelectorProvider provider() {
            return MemoryPipe.provider();
        }
    }

    @Patch("javax/net/ssl/SSLContext")
    @Unsupported(SOCKETS)
    private static final class SecureSockets {
        private SecureSockets() {}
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

    @Optional @Patch("com/sun/org/apache/xalan/internal/xsltc/compiler/XSLTC")
    @Unsupported("XSLT stylesheets, which the JDK compiles to new classes; a transformer without one works")
    private static final class Stylesheets {
        private Stylesheets() {}
    }

    @Optional @Patch("sun/security/provider/PolicyFile")
    @Unsupported("security policies, since no security manager would enforce one; --sandbox confines a program's files")
    private static final class Policies {
        private Policies() {}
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
