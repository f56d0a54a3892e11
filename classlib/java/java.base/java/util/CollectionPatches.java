package java.util;

import rookery.link.Constant;
import rookery.link.Patch;
import rookery.link.Shadow;

/** Takes reflection on generic types, and debugging switches, out of the collections. */
final class CollectionPatches {
    private CollectionPatches() {}

    @Patch("java/util/HashMap")
    private static final class Hashing {
        private Hashing() {}

        static Class<?> comparableClassFor(Object key) {
            return key != null && key.getClass().selfComparable ? key.getClass() : null;
        }
    }

    @Patch("java/util/concurrent/ConcurrentHashMap")
    private static final class ConcurrentHashing {
        private ConcurrentHashing() {}

        static Class<?> comparableClassFor(Object key) {
            return HashMap.comparableClassFor(key);
        }
    }

    @Patch(value = "java/util/Tripwire", dropInitializer = true)
    private static final class BoxingWarnings {
        @Shadow @Constant static final boolean ENABLED = false;

        private BoxingWarnings() {}
    }

    @Patch(value = "java/util/stream/Tripwire", dropInitializer = true)
    private static final class StreamBoxingWarnings {
        @Shadow @Constant static final boolean ENABLED = false;

        private StreamBoxingWarnings() {}
    }

    @Patch(value = "java/util/Arrays$LegacyMergeSort", dropInitializer = true)
    private static final class LegacySort {
        @Shadow @Constant private static final boolean userRequested = false;

        private LegacySort() {}
    }
}
