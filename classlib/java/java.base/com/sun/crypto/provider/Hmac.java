package com.sun.crypto.provider;

import java.security.NoSuchAlgorithmException;
import java.util.Locale;
import javax.crypto.MacSpi;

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
}
