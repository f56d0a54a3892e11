package javax.crypto;

import com.sun.crypto.provider.Hmac;
import java.security.NoSuchAlgorithmException;
import java.util.Objects;
import rookery.link.Constant;
import rookery.link.Patch;
import rookery.link.Shadow;
import sun.security.util.Debug;

/** The JDK's keyed digests, without its registry of providers. */
@Patch(value = "javax/crypto/Mac", dropInitializer = true)
final class MacPatch {
    @Shadow @Constant private static final boolean skipDebug = true;
    @Shadow @Constant private static Debug debug;

    private MacPatch() {}

    public static Mac getInstance(String algorithm) throws NoSuchAlgorithmException {
        return new Mac(Hmac.named(Objects.requireNonNull(algorithm, "null algorithm name")), null, algorithm);
    }
}
