package rookery.random;

import rookery.link.Moved;
import rookery.link.Optional;
import rookery.link.Patch;
import rookery.link.Shadow;

/** Lets {@code java.base} name the classes of the module {@code jdk.random}. */
public final class Generators {
    private Generators() {}

    /** HotSpot's default. */
    public static Object usual() {
        return new L32X64MixRandom();
    }

    @Optional @Patch("jdk/random/L32X64MixRandom") @Moved(in = 25, to = "jdk/internal/random/L32X64MixRandom")
    static final class L32X64MixRandom {
        @Shadow L32X64MixRandom() {}
        @Shadow L32X64MixRandom(long seed) {}
        @Shadow L32X64MixRandom(byte[] seed) {}
    }

    @Optional @Patch("jdk/random/L128X128MixRandom") @Moved(in = 25, to = "jdk/internal/random/L128X128MixRandom")
    static final class L128X128MixRandom {
        @Shadow L128X128MixRandom() {}
        @Shadow L128X128MixRandom(long seed) {}
        @Shadow L128X128MixRandom(byte[] seed) {}
    }

    @Optional @Patch("jdk/random/L64X128MixRandom") @Moved(in = 25, to = "jdk/internal/random/L64X128MixRandom")
    static final class L64X128MixRandom {
        @Shadow L64X128MixRandom() {}
        @Shadow L64X128MixRandom(long seed) {}
        @Shadow L64X128MixRandom(byte[] seed) {}
    }

    @Optional @Patch("jdk/random/L128X1024MixRandom") @Moved(in = 25, to = "jdk/internal/random/L128X1024MixRandom")
    static final class L128X1024MixRandom {
        @Shadow L128X1024MixRandom() {}
        @Shadow L128X1024MixRandom(long seed) {}
        @Shadow L128X1024MixRandom(byte[] seed) {}
    }

    @Optional @Patch("jdk/random/L64X128StarStarRandom") @Moved(in = 25, to = "jdk/internal/random/L64X128StarStarRandom")
    static final class L64X128StarStarRandom {
        @Shadow L64X128StarStarRandom() {}
        @Shadow L64X128StarStarRandom(long seed) {}
        @Shadow L64X128StarStarRandom(byte[] seed) {}
    }

    @Optional @Patch("jdk/random/Xoshiro256PlusPlus") @Moved(in = 25, to = "jdk/internal/random/Xoshiro256PlusPlus")
    static final class Xoshiro256PlusPlus {
        @Shadow Xoshiro256PlusPlus() {}
        @Shadow Xoshiro256PlusPlus(long seed) {}
        @Shadow Xoshiro256PlusPlus(byte[] seed) {}
    }

    @Optional @Patch("jdk/random/L64X256MixRandom") @Moved(in = 25, to = "jdk/internal/random/L64X256MixRandom")
    static final class L64X256MixRandom {
        @Shadow L64X256MixRandom() {}
        @Shadow L64X256MixRandom(long seed) {}
        @Shadow L64X256MixRandom(byte[] seed) {}
    }

    @Optional @Patch("jdk/random/Xoroshiro128PlusPlus") @Moved(in = 25, to = "jdk/internal/random/Xoroshiro128PlusPlus")
    static final class Xoroshiro128PlusPlus {
        @Shadow Xoroshiro128PlusPlus() {}
        @Shadow Xoroshiro128PlusPlus(long seed) {}
        @Shadow Xoroshiro128PlusPlus(byte[] seed) {}
    }

    @Optional @Patch("jdk/random/L128X256MixRandom") @Moved(in = 25, to = "jdk/internal/random/L128X256MixRandom")
    static final class L128X256MixRandom {
        @Shadow L128X256MixRandom() {}
        @Shadow L128X256MixRandom(long seed) {}
        @Shadow L128X256MixRandom(byte[] seed) {}
    }

    @Optional @Patch("jdk/random/L64X1024MixRandom") @Moved(in = 25, to = "jdk/internal/random/L64X1024MixRandom")
    static final class L64X1024MixRandom {
        @Shadow L64X1024MixRandom() {}
        @Shadow L64X1024MixRandom(long seed) {}
        @Shadow L64X1024MixRandom(byte[] seed) {}
    }
}
