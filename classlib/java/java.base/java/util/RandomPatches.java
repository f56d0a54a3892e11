package java.util;

import java.util.concurrent.atomic.AtomicLong;
import java.util.random.RandomGenerator;
import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.random.Generators;
import rookery.vm.Entropy;

/** Seeds come from the run's own, so that unseeded generators repeat with it. */
final class RandomPatches {
    private RandomPatches() {}

    @Patch("java/util/Random")
    private static final class Classic {
        @Shadow private static long multiplier;
        @Shadow private static long addend;
        @Shadow private static long mask;
        @Shadow private AtomicLong seed;

        private Classic() {}

        /** Guesses the state with a plain read, which saves a shared generator one round trip in two. */
        protected int next(int bits) {
            for (long guess = seed.getPlain(); ; ) {
                long state = guess * multiplier + addend & mask;
                long found = seed.compareAndExchange(guess, state);
                if (found == guess) {
                    return (int) (state >>> 48 - bits);
                }
                guess = found;
            }
        }

        private static long seedUniquifier() {
            return Entropy.next();
        }
    }

    @Patch("jdk/internal/util/random/RandomSupport")
    private static final class Support {
        private Support() {}

        public static long initialSeed() {
            return Entropy.next();
        }
    }

    @Patch("java/util/random/RandomGenerator")
    private interface Default {
        static RandomGenerator getDefault() {
            return (RandomGenerator) Generators.usual();
        }
    }

    @Patch("java/util/UUID")
    private static final class Identifiers {
        private Identifiers() {}

        public static UUID randomUUID() {
            long version4 = Entropy.next() & ~0xF000L | 0x4000L;
            return new UUID(version4, Entropy.next() >>> 2 | Long.MIN_VALUE);
        }
    }
}
