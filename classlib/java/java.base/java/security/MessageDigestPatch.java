package java.security;

import java.util.Objects;
import rookery.link.Patch;
import rookery.link.Shadow;
import sun.security.provider.Digests;

/** The JDK's digests, without its registry of providers. */
@Patch(value = "java/security/MessageDigest", dropInitializer = true)
final class MessageDigestPatch {
    private MessageDigestPatch() {}

    public static MessageDigest getInstance(String algorithm) throws NoSuchAlgorithmException {
        Objects.requireNonNull(algorithm, "null algorithm name");
        return (MessageDigest) (Object) new Wrapper(Digests.named(algorithm), algorithm, null);
    }

    public static MessageDigest getInstance(String algorithm, String provider) throws NoSuchAlgorithmException, NoSuchProviderException {
        Digests.requireOwnProvider(provider);
        return getInstance(algorithm);
    }

    @Patch("java/security/MessageDigest$Delegate$CloneableDelegate")
    private static final class Wrapper {
        @Shadow
        Wrapper(MessageDigestSpi engine, String algorithm, Provider provider) {}
    }
}
