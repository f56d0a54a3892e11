package jdk.internal.misc;

import rookery.link.Before;
import rookery.link.Patch;
import rookery.link.Unsupported;
import rookery.vm.Clock;
import rookery.vm.Native;

/** The runtime is fully booted before any library code runs. */
@Patch(value = "jdk/internal/misc/VM", dropInitializer = true)
final class VMPatch {
    private static final int BOOTED = 4;

    private VMPatch() {}

    public static int initLevel() {
        return BOOTED;
    }

    public static boolean isBooted() {
        return true;
    }

    public static boolean isModuleSystemInited() {
        return true;
    }

    public static boolean isSystemDomainLoader(ClassLoader loader) {
        return true;
    }

    public static String getSavedProperty(String key) {
        return null;
    }

    public static long maxDirectMemory() {
        return 0;
    }

    public static long getNanoTimeAdjustment(long second) {
        return Clock.nanosSince(second);
    }

    /** There is no archive of shared classes. */
    @Patch(value = "jdk/internal/misc/CDS", dropInitializer = true)
    private static final class Archive {
        private Archive() {}

        @Before(25)
        public static boolean isDumpingClassList() {
            return false;
        }

        public static boolean isDumpingArchive() {
            return false;
        }

        @Before(25)
        public static boolean isSharingEnabled() {
            return false;
        }

        public static void initializeFromArchive(Class<?> type) {}

        /** Fixes the order of {@code Set.of} and {@code Map.of} for a given {@code --seed}. */
        public static long getRandomSeedForDumping() {
            return Native.seed() << 1 | 1;
        }
    }

    /** The threads of {@code Cleaner}s. */
    @Patch("jdk/internal/misc/InnocuousThread")
    @Unsupported("the JDK's own service threads")
    private static final class ServiceThreads {
        private ServiceThreads() {}

        public static Thread newThread(String name, Runnable target, int priority) {
            return newSystemThread(name, target, priority);
        }

        public static Thread newSystemThread(String name, Runnable target, int priority) {
            ThreadGroup root = Thread.currentThread().getThreadGroup();
            while (root.getParent() != null) {
                root = root.getParent();
            }
            Thread thread = new Thread(root, target, name, 0, false);
            thread.setPriority(priority);
            return thread;
        }
    }
}
