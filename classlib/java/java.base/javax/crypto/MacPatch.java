package javax.crypto;

import com.sun.crypto.provider.Hmac;
import java.security.NoSuchAlgorithmException;
import java.security.NoSuchProviderException;
import java.util.Objects;
import rookery.link.Original;
import rookery.link.Patch;
import rookery.vm.Intrinsics;
import sun.security.provider.Digests;

/** The JDK's keyed digests, which do without its registry of providers as plain digests do. */
@Patch("javax/crypto/Mac")
final class MacPatch {
    private MacPatch() {}

    @Original("getInstance")
    private static native Mac registered(String algorithm) throws NoSuchAlgorithmException;

    public static Mac getInstance(String algorithm) throws NoSuchAlgorithmException {
        if (Intrinsics.reaches(Digests.REGISTRY, "getProvider") || Intrinsics.reaches("javax/crypto/Mac", "getProvider")) {
            return registered(algorithm);
        }
        return new Mac(Hmac.named(Objects.requireNonNull(algorithm, "null algorithm name")), null, algorithm);
    }

    @Original("getInstance")
    private static native Mac registered(String algorithm, String provider) throws NoSuchAlgorithmException, NoSuchProviderException;

    public static Mac getInstance(String algorithm, String provider) throws NoSuchAlgorithmException, NoSuchProviderException {
        if (Intrinsics.reaches(Digests.REGISTRY, "getProvider")) {
            return registered(algorithm, provider);
        }
        Digests.requireProvider(provider, "SunJCE");
        return getInstance(algorithm);
    }
}
