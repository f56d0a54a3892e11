package java.net;

import rookery.link.Before;
import rookery.link.Patch;
import rookery.link.Replaces;
import rookery.link.Since;
import rookery.link.Unsupported;

/** Addresses are values. The only host that has a name is the board itself. */
final class AddressPatches {
    private AddressPatches() {}

    @Patch("java/net/InetAddress")
    private static final class Any {
        private Any() {}

        private static void init() {}

        @Since(21) private static boolean isIPv4Available() { return true; }
        @Since(21) private static boolean isIPv6Supported() { return false; }

        @Replaces("jdk/internal/loader/BootLoader.loadLibrary")
        static void noLibrary(String name) {}
    }

    @Patch("java/net/Inet4Address")
    private static final class Four {
        private Four() {}

        private static void init() {}
    }

    @Patch("java/net/Inet6Address")
    private static final class Six {
        private Six() {}

        private static void init() {}
    }

    @Before(21) @Patch("java/net/InetAddressImplFactory")
    private static final class Factory {
        private Factory() {}

        static InetAddressImpl create() {
            return new Inet4AddressImpl();
        }
    }

    @Patch("java/net/Inet4AddressImpl")
    private static final class Resolver {
        private static final String OWN_NAME = "localhost";

        private Resolver() {}

        public String getLocalHostName() {
            return OWN_NAME;
        }

        public InetAddress[] lookupAllHostAddr(String host) throws UnknownHostException {
            if (!host.equalsIgnoreCase(OWN_NAME)) {
                throw new UnknownHostException(host.concat(": Rookery has no network"));
            }
            return new InetAddress[] {InetAddress.getLoopbackAddress()};
        }

        public String getHostByAddr(byte[] address) throws UnknownHostException {
            if (!java.util.Arrays.equals(address, InetAddress.getLoopbackAddress().getAddress())) {
                throw new UnknownHostException();
            }
            return OWN_NAME;
        }

        @Unsupported("reaching other hosts, since a board has no network")
        public native boolean isReachable(InetAddress address, int timeout, NetworkInterface through, int hops);
    }
}
