package javax.crypto;

import java.security.NoSuchAlgorithmException;
import java.security.Provider;
import java.util.Objects;
import rookery.link.Patch;
import rookery.link.Shadow;

/** The JDK's default policy, which limits no key and accepts every provider, without the files that say so. */
@Patch(value = "javax/crypto/JceSecurity", dropInitializer = true)
final class PolicyPatch {
    private PolicyPatch() {}

    static boolean isRestricted() {
        return false;
    }

    static Exception getVerificationResult(Provider provider) {
        return null;
    }

    static boolean canUseProvider(Provider provider) {
        return true;
    }

    @Patch("javax/crypto/Cipher")
    private static final class Limits {
        private Limits() {}

        private static CryptoPermission getConfiguredPermission(String transformation) throws NoSuchAlgorithmException {
            tokenizeTransformation(Objects.requireNonNull(transformation));
            return CryptoAllPermission.INSTANCE;
        }

        @Shadow
        private static native String[] tokenizeTransformation(String transformation) throws NoSuchAlgorithmException;
    }
}
