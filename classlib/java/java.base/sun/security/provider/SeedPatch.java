package sun.security.provider;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import rookery.link.Patch;
import rookery.link.Replaces;
import rookery.vm.Entropy;

/** What an unseeded {@code SHA1PRNG} starts from. */
@Patch(value = "sun/security/provider/SeedGenerator", dropInitializer = true)
final class SeedPatch {
    private static final int DIGEST_BYTES = 20;

    private SeedPatch() {}

    public static void generateSeed(byte[] seed) {
        Entropy.fillFromHost(seed);
    }

    static byte[] getSystemEntropy() {
        return Entropy.fillFromHost(new byte[DIGEST_BYTES]);
    }

    @Patch("sun/security/provider/SecureRandom")
    private static final class Generator {
        private Generator() {}

        @Replaces("java/security/MessageDigest.getInstance")
        static MessageDigest withoutProvider(String algorithm, String provider) throws NoSuchAlgorithmException {
            return MessageDigest.getInstance(algorithm);
        }
    }
}
