package java.util.zip;

import java.io.IOException;
import java.lang.ref.Cleaner;
import java.nio.file.spi.FileSystemProvider;
import java.util.List;
import java.util.jar.JarEntry;
import jdk.internal.perf.PerfCounter;
import rookery.link.Before;
import rookery.link.Optional;
import rookery.link.Original;
import rookery.link.Patch;
import rookery.link.Replaces;
import rookery.link.Shadow;
import rookery.vm.Failures;
import rookery.vm.Intrinsics;
import rookery.vm.ManualCleanup;
import sun.security.util.Debug;
import sun.security.util.ManifestEntryVerifier;

/** Zip files, jars, and the file system within one. */
final class ArchivePatches {
    private static final String SIGNED = "verifying a signed jar in a program whose own code uses neither JarFile nor JarInputStream; open it with verify set to false";

    private ArchivePatches() {}

    @Patch("java/util/zip/ZipFile")
    private static final class Files {
        private Files() {}

        @Before(21) @Replaces("jdk/internal/misc/VM.getSavedProperty")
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

    /** Certificates and signatures are too much for every program whose libraries may come upon a jar. */
    @Patch("java/util/jar/JarVerifier")
    private static final class Signatures {
        @Shadow private boolean parsingBlockOrSF;

        private Signatures() {}

        @Original("processEntry")
        private native void verify(ManifestEntryVerifier entry) throws IOException;

        private void processEntry(ManifestEntryVerifier entry) throws IOException {
            if (Intrinsics.uses("java/util/jar/JarFile") || Intrinsics.uses("java/util/jar/JarInputStream")) {
                verify(entry);
            } else if (parsingBlockOrSF) {
                throw Failures.unsupported(SIGNED);
            }
        }

        @Replaces("sun/security/util/ManifestEntryVerifier.setEntry")
        static void startDigests(ManifestEntryVerifier verifier, String name, JarEntry entry) throws IOException {
            if (Intrinsics.uses("java/util/jar/JarFile") || Intrinsics.uses("java/util/jar/JarInputStream")) {
                verifier.setEntry(name, entry);
            }
        }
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
