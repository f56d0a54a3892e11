package java.security;

import java.util.Locale;
import java.util.Objects;
import java.util.Random;
import rookery.vm.Entropy;
import sun.security.provider.DRBG;
import sun.security.provider.Digests;

/**
 * Takes its bytes from the host, which then says that the run does not repeat. Making one draws nothing, and a
 * seeded {@code SHA1PRNG} never does.
 */
public class SecureRandom extends Random {
    private static final long serialVersionUID = 1;
    private static final String USUAL = "NativePRNG";

    private final String algorithm;
    private final Provider provider;
    /** Null where the host's bytes are used as they are, and so a seed could add nothing. */
    private final SecureRandomSpi engine;

    public SecureRandom() {
        this(null, null, USUAL);
    }

    public SecureRandom(byte[] seed) {
        this();
        Objects.requireNonNull(seed);
    }

    protected SecureRandom(SecureRandomSpi engine, Provider provider) {
        this(engine, provider, "unknown");
    }

    private SecureRandom(SecureRandomSpi engine, Provider provider, String algorithm) {
        super(0);
        this.engine = engine;
        this.provider = provider;
        this.algorithm = algorithm;
    }

    public static SecureRandom getInstance(String algorithm) throws NoSuchAlgorithmException {
        return switch (Objects.requireNonNull(algorithm, "null algorithm name").toUpperCase(Locale.ROOT)) {
            case "SHA1PRNG" -> new SecureRandom(new sun.security.provider.SecureRandom(), null, algorithm);
            case "NATIVEPRNG", "NATIVEPRNGBLOCKING", "NATIVEPRNGNONBLOCKING" -> new SecureRandom(null, null, algorithm);
            case "DRBG" -> new SecureRandom(new DRBG(null), null, algorithm);
            default -> throw new NoSuchAlgorithmException(algorithm.concat(" SecureRandom not available"));
        };
    }

    public static SecureRandom getInstance(String algorithm, String provider) throws NoSuchAlgorithmException, NoSuchProviderException {
        Digests.requireProvider(provider, "SUN");
        return getInstance(algorithm);
    }

    public static SecureRandom getInstance(String algorithm, SecureRandomParameters parameters) throws NoSuchAlgorithmException {
        Objects.requireNonNull(algorithm, "null algorithm name");
        given(parameters);
        if (!algorithm.equalsIgnoreCase("DRBG")) {
            throw new NoSuchAlgorithmException(algorithm.concat(" SecureRandom not available with parameters"));
        }
        try {
            return new SecureRandom(new DRBG(parameters), null, algorithm);
        } catch (IllegalArgumentException e) {
            throw new NoSuchAlgorithmException(e);
        }
    }

    public static SecureRandom getInstanceStrong() throws NoSuchAlgorithmException {
        return new SecureRandom(null, null, "NativePRNGBlocking");
    }

    public static byte[] getSeed(int length) {
        return new SecureRandom().generateSeed(length);
    }

    public final Provider getProvider() {
        return provider;
    }

    public String getAlgorithm() {
        return algorithm;
    }

    public SecureRandomParameters getParameters() {
        return engine == null ? null : engine.engineGetParameters();
    }

    @Override
    public String toString() {
        return engine instanceof DRBG ? engine.toString() : algorithm;
    }

    public void setSeed(byte[] seed) {
        Objects.requireNonNull(seed);
        if (engine != null) {
            synchronized (this) {
                engine.engineSetSeed(seed);
            }
        }
    }

    /** The constructor of {@code Random} calls this with 0, which must not count as a seed. */
    @Override
    public void setSeed(long seed) {
        if (seed != 0) {
            byte[] bytes = new byte[Long.BYTES];
            for (int i = 0; i < bytes.length; i++) {
                bytes[i] = (byte) (seed >> Byte.SIZE * i);
            }
            setSeed(bytes);
        }
    }

    public synchronized void reseed() {
        ownEngine().engineReseed(null);
    }

    public synchronized void reseed(SecureRandomParameters parameters) {
        ownEngine().engineReseed(given(parameters));
    }

    public synchronized void nextBytes(byte[] bytes, SecureRandomParameters parameters) {
        ownEngine().engineNextBytes(Objects.requireNonNull(bytes), given(parameters));
    }

    private SecureRandomSpi ownEngine() {
        if (engine == null) {
            throw new UnsupportedOperationException();
        }
        return engine;
    }

    private static SecureRandomParameters given(SecureRandomParameters parameters) {
        if (parameters == null) {
            throw new IllegalArgumentException("params cannot be null");
        }
        return parameters;
    }

    @Override
    public void nextBytes(byte[] bytes) {
        if (engine == null) {
            Entropy.fillFromHost(bytes);
            return;
        }
        synchronized (this) {
            engine.engineNextBytes(bytes);
        }
    }

    public byte[] generateSeed(int length) {
        if (length < 0) {
            throw new IllegalArgumentException("numBytes cannot be negative");
        }
        return engine == null ? Entropy.fillFromHost(new byte[length]) : engine.engineGenerateSeed(length);
    }

    @Override
    protected final int next(int bits) {
        byte[] bytes = new byte[(bits + 7) / Byte.SIZE];
        nextBytes(bytes);
        int value = 0;
        for (byte each : bytes) {
            value = value << Byte.SIZE | each & 0xFF;
        }
        return value >>> bytes.length * Byte.SIZE - bits;
    }
}
