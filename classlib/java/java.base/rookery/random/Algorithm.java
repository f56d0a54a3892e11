package rookery.random;

import java.math.BigInteger;
import rookery.vm.Intrinsics;

/** The JDK's generators, in the order in which HotSpot lists them. */
public enum Algorithm {
    L32X64MixRandom(Generators.L32X64MixRandom.class, "LXM", 64, 32, 1),
    L128X128MixRandom(Generators.L128X128MixRandom.class, "LXM", 128, 128, 1),
    L64X128MixRandom(Generators.L64X128MixRandom.class, "LXM", 128, 64, 2),
    SecureRandom(java.security.SecureRandom.class, "Legacy", 0, 0, Integer.MAX_VALUE),
    L128X1024MixRandom(Generators.L128X1024MixRandom.class, "LXM", 1024, 128, 1),
    L64X128StarStarRandom(Generators.L64X128StarStarRandom.class, "LXM", 128, 64, 2),
    Xoshiro256PlusPlus(Generators.Xoshiro256PlusPlus.class, "Xoshiro", 256, 0, 3),
    L64X256MixRandom(Generators.L64X256MixRandom.class, "LXM", 256, 64, 4),
    Random(java.util.Random.class, "Legacy", 0, 48, 0),
    Xoroshiro128PlusPlus(Generators.Xoroshiro128PlusPlus.class, "Xoroshiro", 128, 0, 1),
    L128X256MixRandom(Generators.L128X256MixRandom.class, "LXM", 256, 128, 1),
    SplittableRandom(java.util.SplittableRandom.class, "Legacy", 0, 64, 1),
    L64X1024MixRandom(Generators.L64X1024MixRandom.class, "LXM", 1024, 64, 16);

    public final Class<?> type;
    public final String group;
    public final int equidistribution;
    /** The state of its shift register, which is never zero, and that of its counter or congruence. */
    private final int shiftBits;
    private final int linearBits;

    Algorithm(Class<?> type, String group, int shiftBits, int linearBits, int equidistribution) {
        this.type = type;
        this.group = group;
        this.shiftBits = shiftBits;
        this.linearBits = linearBits;
        this.equidistribution = equidistribution;
    }

    public int stateBits() {
        return this == SecureRandom ? Integer.MAX_VALUE : shiftBits + linearBits;
    }

    public BigInteger period() {
        BigInteger shifts = shiftBits == 0 ? BigInteger.ONE : BigInteger.ONE.shiftLeft(shiftBits).subtract(BigInteger.ONE);
        return this == SecureRandom ? BigInteger.ZERO : shifts.shiftLeft(linearBits);
    }

    public Object create() {
        return switch (this) {
            case L32X64MixRandom -> new Generators.L32X64MixRandom();
            case L128X128MixRandom -> new Generators.L128X128MixRandom();
            case L64X128MixRandom -> new Generators.L64X128MixRandom();
            case SecureRandom -> new java.security.SecureRandom();
            case L128X1024MixRandom -> new Generators.L128X1024MixRandom();
            case L64X128StarStarRandom -> new Generators.L64X128StarStarRandom();
            case Xoshiro256PlusPlus -> new Generators.Xoshiro256PlusPlus();
            case L64X256MixRandom -> new Generators.L64X256MixRandom();
            case Random -> new java.util.Random();
            case Xoroshiro128PlusPlus -> new Generators.Xoroshiro128PlusPlus();
            case L128X256MixRandom -> new Generators.L128X256MixRandom();
            case SplittableRandom -> new java.util.SplittableRandom();
            case L64X1024MixRandom -> new Generators.L64X1024MixRandom();
        };
    }

    public Object create(long seed) {
        return switch (this) {
            case L32X64MixRandom -> new Generators.L32X64MixRandom(seed);
            case L128X128MixRandom -> new Generators.L128X128MixRandom(seed);
            case L64X128MixRandom -> new Generators.L64X128MixRandom(seed);
            case L128X1024MixRandom -> new Generators.L128X1024MixRandom(seed);
            case L64X128StarStarRandom -> new Generators.L64X128StarStarRandom(seed);
            case Xoshiro256PlusPlus -> new Generators.Xoshiro256PlusPlus(seed);
            case L64X256MixRandom -> new Generators.L64X256MixRandom(seed);
            case Random -> new java.util.Random(seed);
            case Xoroshiro128PlusPlus -> new Generators.Xoroshiro128PlusPlus(seed);
            case L128X256MixRandom -> new Generators.L128X256MixRandom(seed);
            case SplittableRandom -> new java.util.SplittableRandom(seed);
            case L64X1024MixRandom -> new Generators.L64X1024MixRandom(seed);
            case SecureRandom -> withoutSeed("long");
        };
    }

    public Object create(byte[] seed) {
        return switch (this) {
            case L32X64MixRandom -> new Generators.L32X64MixRandom(seed);
            case L128X128MixRandom -> new Generators.L128X128MixRandom(seed);
            case L64X128MixRandom -> new Generators.L64X128MixRandom(seed);
            case SecureRandom -> new java.security.SecureRandom(seed);
            case L128X1024MixRandom -> new Generators.L128X1024MixRandom(seed);
            case L64X128StarStarRandom -> new Generators.L64X128StarStarRandom(seed);
            case Xoshiro256PlusPlus -> new Generators.Xoshiro256PlusPlus(seed);
            case L64X256MixRandom -> new Generators.L64X256MixRandom(seed);
            case Xoroshiro128PlusPlus -> new Generators.Xoroshiro128PlusPlus(seed);
            case L128X256MixRandom -> new Generators.L128X256MixRandom(seed);
            case L64X1024MixRandom -> new Generators.L64X1024MixRandom(seed);
            case Random, SplittableRandom -> withoutSeed("byte[]");
        };
    }

    /** For a kind of seed that it cannot take. */
    private Object withoutSeed(String kind) {
        if (Intrinsics.release() >= 25) {
            throw new UnsupportedOperationException("Random algorithm " + name() + " does not support a " + kind + " seed");
        }
        return create();
    }
}
