package sun.security.provider;

import rookery.link.Patch;
import rookery.vm.Entropy;

/** What a {@code DRBG}, or an unseeded {@code SHA1PRNG}, starts from. */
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
}
