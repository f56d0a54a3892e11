package java.net;

import java.io.FileNotFoundException;
import java.io.IOException;
import rookery.link.Original;
import rookery.link.Patch;
import rookery.link.Unsupported;
import rookery.vm.Failures;
import rookery.vm.Intrinsics;
import rookery.vm.Resources;

/** The JDK's kinds of URL can all be parsed and compared. Only resources, files and jars can be opened. */
final class ProtocolPatches {
    private ProtocolPatches() {}

    @Patch(value = "java/net/URL$DefaultFactory", dropInitializer = true)
    private static final class Factory {
        private Factory() {}

        public URLStreamHandler createURLStreamHandler(String protocol) {
            return switch (protocol) {
                case "http" -> new Offline(80);
                case "https" -> new Offline(443);
                case "ftp" -> new Offline(21);
                case "file", "jrt", "jmod" -> new Offline(-1);
                case "jar" -> new sun.net.www.protocol.jar.Handler();
                case "mailto" -> new sun.net.www.protocol.mailto.Handler();
                case Resources.PROTOCOL -> Resources.handler();
                default -> null;
            };
        }
    }

    /** Hosts are compared by name, as on a machine that cannot resolve them. */
    @Patch("java/net/URLStreamHandler")
    private static final class Hosts {
        private Hosts() {}

        protected InetAddress getHostAddress(URL url) {
            return null;
        }
    }

    @Patch("sun/net/www/protocol/jar/Handler")
    private static final class Jars {
        private Jars() {}

        @Original("openConnection")
        private native URLConnection open(URL url) throws IOException;

        protected URLConnection openConnection(URL url) throws IOException {
            if (Intrinsics.mentions("jar:") || Intrinsics.reaches("java/util/zip/ZipFile", "<init>")) {
                return open(url);
            }
            throw Failures.unsupported("opening a jar: URL in a program with no \"jar:\" in its string literals");
        }
    }

    @Patch("sun/net/www/protocol/mailto/Handler")
    private static final class Mail {
        private Mail() {}

        @Unsupported("opening a mailto: URL, since a board has no network")
        public native URLConnection openConnection(URL url);
    }

    private static final class Offline extends URLStreamHandler {
        private final int defaultPort;

        Offline(int defaultPort) {
            this.defaultPort = defaultPort;
        }

        @Override
        protected int getDefaultPort() {
            return defaultPort;
        }

        @Override
        protected boolean hostsEqual(URL first, URL second) {
            boolean areLocalFiles = first.getProtocol().equals("file") && isLocal(first) && isLocal(second);
            return areLocalFiles || super.hostsEqual(first, second);
        }

        private static boolean isLocal(URL url) {
            return url.getHost() == null || url.getHost().isEmpty() || url.getHost().equalsIgnoreCase("localhost");
        }

        @Override
        protected URLConnection openConnection(URL url) throws IOException {
            if (url.getProtocol().equals("file") && isLocal(url)) {
                return new FileConnection(url);
            }
            if (defaultPort < 0) {
                throw new FileNotFoundException(url.toString());
            }
            throw Failures.unsupported("opening " + url + ", since a board has no network");
        }

        @Override
        protected URLConnection openConnection(URL url, Proxy proxy) throws IOException {
            return openConnection(url);
        }
    }
}
