package com.sun.crypto.provider;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.Provider;
import java.security.Security;
import java.util.Locale;
import javax.crypto.MacSpi;
import rookery.link.Patch;
import rookery.link.Replaces;
import rookery.vm.Intrinsics;
import sun.security.provider.Digests;

/** Finds a keyed digest's engine by name. */
public final class Hmac {
    private Hmac() {}

    public static MacSpi named(String algorithm) throws NoSuchAlgorithmException {
        return switch (algorithm.toUpperCase(Locale.ROOT)) {
            case "HMACMD5" -> new HmacMD5();
            case "HMACSHA1" -> new HmacSHA1();
            case "HMACSHA224" -> new HmacCore.HmacSHA224();
            case "HMACSHA256" -> new HmacCore.HmacSHA256();
            case "HMACSHA384" -> new HmacCore.HmacSHA384();
            case "HMACSHA512" -> new HmacCore.HmacSHA512();
            case "HMACSHA512/224" -> new HmacCore.HmacSHA512_224();
            case "HMACSHA512/256" -> new HmacCore.HmacSHA512_256();
            case "HMACSHA3-224" -> new HmacCore.HmacSHA3_224();
            case "HMACSHA3-256" -> new HmacCore.HmacSHA3_256();
            case "HMACSHA3-384" -> new HmacCore.HmacSHA3_384();
            case "HMACSHA3-512" -> new HmacCore.HmacSHA3_512();
            default -> throw new NoSuchAlgorithmException("Algorithm " + algorithm + " not available");
        };
    }

    /** It searches the providers for a digest that it can clone. Without them, every digest is one. */
    @Patch("com/sun/crypto/provider/HmacCore")
    private static final class Core {
        private Core() {}

        @Replaces("java/security/Security.getProvider")
        static Provider named(String name) {
            return Intrinsics.reaches(Digests.REGISTRY, "getProvider") ? Security.getProvider(name) : null;
        }

        @Replaces("java/security/Security.getProviders")
        static Provider[] all() {
            return Intrinsics.reaches(Digests.REGISTRY, "getProvider") ? Security.getProviders() : null;
        }

        @Replaces("java/security/MessageDigest.getProvider")
        static Provider of(MessageDigest digest) {
            return Intrinsics.reaches(Digests.REGISTRY, "getProvider") ? digest.getProvider() : null;
        }
    }
}
