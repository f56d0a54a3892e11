package sun.security.provider;

import java.security.MessageDigestSpi;
import java.security.NoSuchAlgorithmException;
import java.security.NoSuchProviderException;
import java.util.Locale;

/** Finds a digest's engine by name. */
public final class Digests {
    /** A program has the JDK's providers if it reaches this class's {@code getProvider}. */
    public static final String REGISTRY = "sun/security/jca/ProviderConfig";

    private Digests() {}

    public static void requireProvider(String provider, String expected) throws NoSuchProviderException {
        if (provider == null || provider.isEmpty()) {
            throw new IllegalArgumentException("missing provider");
        }
        if (!provider.equals(expected)) {
            throw new NoSuchProviderException("no such provider: ".concat(provider));
        }
    }

    public static MessageDigestSpi named(String algorithm) throws NoSuchAlgorithmException {
        return switch (algorithm.toUpperCase(Locale.ROOT)) {
            case "MD2" -> new MD2();
            case "MD5" -> new MD5();
            case "SHA-1", "SHA1", "SHA" -> new SHA();
            case "SHA-224", "SHA224" -> new SHA2.SHA224();
            case "SHA-256", "SHA256" -> new SHA2.SHA256();
            case "SHA-384", "SHA384" -> new SHA5.SHA384();
            case "SHA-512", "SHA512" -> new SHA5.SHA512();
            case "SHA-512/224" -> new SHA5.SHA512_224();
            case "SHA-512/256" -> new SHA5.SHA512_256();
            case "SHA3-224" -> new SHA3.SHA224();
            case "SHA3-256" -> new SHA3.SHA256();
            case "SHA3-384" -> new SHA3.SHA384();
            case "SHA3-512" -> new SHA3.SHA512();
            default -> throw new NoSuchAlgorithmException(algorithm.concat(" MessageDigest not available"));
        };
    }
}
