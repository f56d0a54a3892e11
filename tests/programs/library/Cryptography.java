// Ciphers, keys and signatures from the JDK's providers, and a provider of the program's own.
// board: host
// stress: no
import java.security.*;
import java.security.spec.*;
import java.util.*;
import javax.crypto.*;
import javax.crypto.spec.*;

public class Cryptography {
    static void show(String what, java.util.concurrent.Callable<Object> action) {
        try {
            System.out.println(what + ": " + action.call());
        } catch (Exception e) {
            System.out.println(what + ": " + e);
        }
    }

    static final byte[] TEXT = "Rooks nest in the tops of elms.".getBytes();
    static final HexFormat HEX = HexFormat.of();

    static SecureRandom seeded() throws GeneralSecurityException {
        SecureRandom random = SecureRandom.getInstance("SHA1PRNG");
        random.setSeed(7);
        return random;
    }

    static String roundTrip(String name, Key out, Key back, AlgorithmParameterSpec parameters) throws GeneralSecurityException {
        Cipher cipher = Cipher.getInstance(name);
        cipher.init(Cipher.ENCRYPT_MODE, out, parameters, seeded());
        byte[] secret = cipher.doFinal(TEXT);
        cipher = Cipher.getInstance(name, "SunJCE");
        cipher.init(Cipher.DECRYPT_MODE, back, parameters, seeded());
        return HEX.formatHex(secret, 0, 8) + " " + new String(cipher.doFinal(secret));
    }

    static KeyPair pair(String name, int bits) throws GeneralSecurityException {
        KeyPairGenerator generator = KeyPairGenerator.getInstance(name);
        generator.initialize(bits, seeded());
        return generator.generateKeyPair();
    }

    static String signs(String name, KeyPair keys) throws GeneralSecurityException {
        Signature signature = Signature.getInstance(name);
        signature.initSign(keys.getPrivate(), seeded());
        signature.update(TEXT);
        byte[] signed = signature.sign();
        var encoded = new X509EncodedKeySpec(keys.getPublic().getEncoded());
        signature.initVerify(KeyFactory.getInstance(keys.getPublic().getAlgorithm()).generatePublic(encoded));
        signature.update(TEXT);
        return signature.verify(signed) + " " + signature.getProvider().getName();
    }

    public static class Length extends MessageDigestSpi {
        private byte count;

        @Override protected void engineUpdate(byte one) { count++; }
        @Override protected void engineUpdate(byte[] bytes, int offset, int length) { count += (byte) length; }
        @Override protected byte[] engineDigest() { return new byte[] {count}; }
        @Override protected void engineReset() { count = 0; }
    }

    @SuppressWarnings("serial")
    static class Own extends Provider {
        Own() {
            super("Own", "1", "Counts bytes");
            put("MessageDigest.Length", Length.class.getName());
        }
    }

    public static void main(String[] args) throws Exception {
        var password = new PBEKeySpec("caw".toCharArray(), TEXT, 3, 256);
        byte[] derived = SecretKeyFactory.getInstance("PBKDF2WithHmacSHA256").generateSecret(password).getEncoded();
        Key aes = new SecretKeySpec(derived, "AES");
        Key chaCha = new SecretKeySpec(derived, "ChaCha20");
        show("GCM", () -> roundTrip("AES/GCM/NoPadding", aes, aes, new GCMParameterSpec(128, new byte[12])));
        show("CBC", () -> roundTrip("AES/CBC/PKCS5Padding", aes, aes, new IvParameterSpec(new byte[16])));
        show("ChaCha", () -> roundTrip("ChaCha20-Poly1305", chaCha, chaCha, new IvParameterSpec(new byte[12])));
        show("wrong key", () -> roundTrip("AES/GCM/NoPadding", aes, new SecretKeySpec(new byte[16], "AES"), new GCMParameterSpec(128, TEXT)).isEmpty());
        show("unknown", () -> Cipher.getInstance("Caesar"));
        show("limit", () -> Cipher.getMaxAllowedKeyLength("AES"));
        show("generated", () -> {
            KeyGenerator generator = KeyGenerator.getInstance("AES");
            generator.init(128, seeded());
            return HEX.formatHex(generator.generateKey().getEncoded());
        });
        KeyPair rsa = pair("RSA", 512);
        show("RSA", () -> roundTrip("RSA/ECB/PKCS1Padding", rsa.getPublic(), rsa.getPrivate(), null) + " " + signs("SHA256withRSA", rsa));
        show("EC", () -> signs("SHA256withECDSA", pair("EC", 256)));
        show("stored", () -> {
            KeyStore store = KeyStore.getInstance("PKCS12");
            store.load(null, null);
            return store.size() + " " + store.getProvider().getName();
        });
        show("digest", () -> MessageDigest.getInstance("2.16.840.1.101.3.4.2.1").getProvider().getName() + " " + Mac.getInstance("HmacSHA1").getProvider().getName());
        Security.addProvider(new Own());
        show("own", () -> MessageDigest.getInstance("Length").digest(TEXT)[0]);
    }
}
