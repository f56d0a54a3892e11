package java.security;

import java.util.Objects;
import rookery.link.Original;
import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.vm.Intrinsics;
import sun.security.provider.Digests;

/** The JDK's digests. Its registry of providers is large, so it serves only a program that has it anyway. */
@Patch("java/security/MessageDigest")
final class MessageDigestPatch {
    private MessageDigestPatch() {}

    @Original("getInstance")
    private static native MessageDigest registered(String algorithm) throws NoSuchAlgorithmException;

    public static MessageDigest getInstance(String algorithm) throws NoSuchAlgorithmException {
        if (Intrinsics.reaches(Digests.REGISTRY, "getProvider") || Intrinsics.reaches("java/security/MessageDigest", "getProvider")) {
            return registered(algorithm);
        }
        Objects.requireNonNull(algorithm, "null algorithm name");
        return (MessageDigest) (Object) new Wrapper(Digests.named(algorithm), algorithm, null);
    }

    @Original("getInstance")
    private static native MessageDigest registered(String algorithm, String provider) throws NoSuchAlgorithmException, NoSuchProviderException;

    public static MessageDigest getInstance(String algorithm, String provider) throws NoSuchAlgorithmException, NoSuchProviderException {
        if (Intrinsics.reaches(Digests.REGISTRY, "getProvider")) {
            return registered(algorithm, provider);
        }
        Digests.requireProvider(provider, "SUN");
        return getInstance(algorithm);
    }

    @Patch("java/security/MessageDigest$Delegate$CloneableDelegate")
    private static final class Wrapper {
        @Shadow
        Wrapper(MessageDigestSpi engine, String algorithm, Provider provider) {}
    }
}
