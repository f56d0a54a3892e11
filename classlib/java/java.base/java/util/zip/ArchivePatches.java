package java.util.zip;

import java.lang.ref.Cleaner;
import java.nio.file.spi.FileSystemProvider;
import java.security.CodeSigner;
import java.util.ArrayList;
import java.util.List;
import jdk.internal.perf.PerfCounter;
import rookery.link.Optional;
import rookery.link.Original;
import rookery.link.Patch;
import rookery.link.Replaces;
import rookery.link.Shadow;
import rookery.link.Unsupported;
import rookery.vm.Intrinsics;
import rookery.vm.ManualCleanup;
import sun.security.util.Debug;
import sun.security.util.ManifestDigester;

/** Zip files, jars, and the file system within one. */
final class ArchivePatches {
    private static final String SIGNED = "verifying a signed jar; open it with verify set to false";

    private ArchivePatches() {}

    @Patch("java/util/zip/ZipFile")
    private static final class Files {
        private Files() {}

        @Replaces("jdk/internal/misc/VM.getSavedProperty")
        static String property(String name) {
            return System.getProperty(name);
        }

        @Replaces("jdk/internal/ref/CleanerFactory.cleaner")
        static Cleaner noCleaner() {
            return null;
        }

        @Replaces("java/lang/ref/Cleaner.register")
        static Cleaner.Cleanable byHand(Cleaner cleaner, Object owner, Runnable action) {
            return new ManualCleanup(action);
        }
    }

    /** Nothing watches HotSpot's counters. */
    @Patch(value = "jdk/internal/perf/PerfCounter", dropInitializer = true)
    private static final class Counters {
        private Counters() {}

        public static PerfCounter getZipFileOpenTime() {
            return (PerfCounter) Intrinsics.blank(PerfCounter.class);
        }

        public static PerfCounter getZipFileCount() {
            return getZipFileOpenTime();
        }

        public void add(long amount) {}
    }

    @Patch("java/util/zip/ZipUtils")
    private static final class Library {
        private Library() {}

        static void loadLibrary() {}
    }

    @Patch("sun/security/util/SignatureFileVerifier")
    private static final class Signatures {
        @Unsupported(SIGNED)
        Signatures(ArrayList<CodeSigner[]> signers, ManifestDigester digester, String name, byte[] bytes) {}
    }

    /** The JDK's debugging switches are ignored. */
    @Patch(value = "sun/security/util/Debug", dropInitializer = true)
    private static final class Switches {
        private Switches() {}

        public static Debug getInstance(String option, String prefix) {
            return null;
        }

        public static boolean isOn(String option) {
            return false;
        }
    }

    @Patch("java/nio/file/spi/FileSystemProvider")
    private static final class Providers {
        private Providers() {}

        @Original("loadInstalledProviders")
        private static native List<FileSystemProvider> fromClassPath();

        private static List<FileSystemProvider> loadInstalledProviders() {
            List<FileSystemProvider> providers = fromClassPath();
            providers.add(0, (FileSystemProvider) (Object) new ZipProvider());
            return providers;
        }
    }

    @Optional
    @Patch("jdk/nio/zipfs/ZipFileSystemProvider")
    private static final class ZipProvider {
        @Shadow
        ZipProvider() {}
    }
}
