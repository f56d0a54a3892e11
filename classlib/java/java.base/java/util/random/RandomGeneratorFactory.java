package java.util.random;

import java.math.BigInteger;
import java.util.Objects;
import java.util.stream.Stream;
import rookery.random.Algorithm;
import rookery.vm.Intrinsics;

/** The JDK's own generators, found in a table and made without reflection. */
public final class RandomGeneratorFactory<T extends RandomGenerator> {
    private final Algorithm algorithm;

    private RandomGeneratorFactory(Algorithm algorithm) {
        this.algorithm = algorithm;
    }

    static <T extends RandomGenerator> T of(String name, Class<T> category) {
        return factoryOf(name, category).create();
    }

    static <T extends RandomGenerator> RandomGeneratorFactory<T> factoryOf(String name, Class<T> category) {
        for (Algorithm algorithm : Algorithm.values()) {
            if (algorithm.name().equals(name)) {
                if (!category.isAssignableFrom(algorithm.type)) {
                    throw new IllegalArgumentException("The random number generator algorithm \"" + name
                            + "\" is not implemented with the interface \"" + category.getSimpleName() + "\"");
                }
                return new RandomGeneratorFactory<>(algorithm);
            }
        }
        throw new IllegalArgumentException("No implementation of the random number generator algorithm \"" + name + "\" is available");
    }

    @SuppressWarnings("unchecked")
    public static <T extends RandomGenerator> RandomGeneratorFactory<T> of(String name) {
        return (RandomGeneratorFactory<T>) factoryOf(Objects.requireNonNull(name), RandomGenerator.class);
    }

    public static RandomGeneratorFactory<RandomGenerator> getDefault() {
        return new RandomGeneratorFactory<>(Algorithm.L32X64MixRandom);
    }

    public static Stream<RandomGeneratorFactory<RandomGenerator>> all() {
        return Stream.of(Algorithm.values()).map(RandomGeneratorFactory::new);
    }

    public String name() { return algorithm.name(); }
    public String group() { return algorithm.group; }
    public int stateBits() { return algorithm.stateBits(); }
    public int equidistribution() { return algorithm.equidistribution; }
    public BigInteger period() { return algorithm.period(); }
    public boolean isStatistical() { return !isStochastic(); }
    public boolean isStochastic() { return algorithm == Algorithm.SecureRandom; }
    public boolean isHardware() { return false; }
    public boolean isDeprecated() { return false; }
    public boolean isArbitrarilyJumpable() { return is(RandomGenerator.ArbitrarilyJumpableGenerator.class); }
    public boolean isJumpable() { return is(RandomGenerator.JumpableGenerator.class); }
    public boolean isLeapable() { return is(RandomGenerator.LeapableGenerator.class); }
    public boolean isSplittable() { return is(RandomGenerator.SplittableGenerator.class); }
    public boolean isStreamable() { return is(RandomGenerator.StreamableGenerator.class); }

    private boolean is(Class<?> category) {
        return category.isAssignableFrom(algorithm.type);
    }

    @SuppressWarnings("unchecked")
    public T create() {
        return (T) algorithm.create();
    }

    @SuppressWarnings("unchecked")
    public T create(long seed) {
        return (T) algorithm.create(seed);
    }

    @SuppressWarnings("unchecked")
    public T create(byte[] seed) {
        Objects.requireNonNull(seed, "seed must not be null");
        try {
            return (T) algorithm.create(seed);
        } catch (RuntimeException e) {
            if (Intrinsics.release() >= 25) {
                throw e;
            }
            // Some of the JDK's generators fail on every such seed, which its own factory hides in this way.
            return create();
        }
    }
}
