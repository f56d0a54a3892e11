package sun.security.jca;

import java.security.GeneralSecurityException;
import java.security.Provider;
import javax.crypto.Cipher;
import rookery.link.Optional;
import rookery.link.Patch;
import rookery.link.Replaces;
import rookery.link.Shadow;
import rookery.vm.Failures;
import rookery.vm.Intrinsics;

/** The JDK's providers of cryptography, which are plain Java. The builder keeps the kinds of engine that are asked for. */
final class ProviderPatches {
    private ProviderPatches() {}

    @Patch("sun/security/jca/ProviderConfig")
    private static final class Listed {
        @Shadow private String provName;
        @Shadow private volatile Provider provider;

        private Listed() {}

        /** The others serve the network or native libraries. Null takes one off the list. */
        synchronized Provider getProvider() {
            if (provider == null) {
                provider = switch (provName) {
                    case "SUN" -> new sun.security.provider.Sun();
                    case "SunRsaSign" -> new sun.security.rsa.SunRsaSign();
                    case "SunEC" -> (Provider) (Object) new EllipticCurves();
                    case "SunJCE" -> new com.sun.crypto.provider.SunJCE();
                    default -> null;
                };
            }
            return provider;
        }
    }

    @Optional
    @Patch("sun/security/ec/SunEC")
    private static final class EllipticCurves {
        @Shadow
        EllipticCurves() {}
    }

    /** These would read the host's devices. {@code SecureRandom} serves their names by itself. */
    @Patch("sun/security/provider/SunEntries")
    private static final class NativeGenerators {
        private NativeGenerators() {}

        @Replaces("sun/security/provider/NativePRNG.isAvailable")
        static boolean hasMixed() {
            return false;
        }

        @Replaces("sun/security/provider/NativePRNG$Blocking.isAvailable")
        static boolean hasBlocking() {
            return false;
        }

        @Replaces("sun/security/provider/NativePRNG$NonBlocking.isAvailable")
        static boolean hasNonBlocking() {
            return false;
        }
    }

    /** A rare choice of {@code DRBG} must not bring every cipher into each program that asks for a generator. */
    @Patch("sun/security/provider/CtrDrbg")
    private static final class CipherGenerator {
        private CipherGenerator() {}

        @Replaces("javax/crypto/Cipher.getInstance")
        static Cipher ifLinked(String name) throws GeneralSecurityException {
            if (Intrinsics.reaches("javax/crypto/Cipher", "getInstance")) {
                return Cipher.getInstance(name);
            }
            throw Failures.unsupported("CTR_DRBG in a program that uses no Cipher; use Hash_DRBG, the default");
        }

        @Replaces("javax/crypto/Cipher.getInstance")
        static Cipher ifLinked(String name, String provider) throws GeneralSecurityException {
            return ifLinked(name);
        }
    }

    /** Nothing records the JDK's events. */
    @Patch(value = "jdk/internal/event/EventHelper", dropInitializer = true)
    private static final class Events {
        private Events() {}

        public static boolean isLoggingSecurity() {
            return false;
        }
    }
}
