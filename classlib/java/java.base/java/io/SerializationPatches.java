package java.io;

import java.util.ResourceBundle;
import rookery.link.Patch;
import rookery.link.Replaces;

/** Serialization is the JDK's own, on top of reflection. */
final class SerializationPatches {
    private SerializationPatches() {}

    @Patch("java/io/ObjectStreamClass")
    private static final class Descriptors {
        private Descriptors() {}

        private static boolean hasStaticInitializer(Class<?> type) {
            return type.info.hasInitializer;
        }
    }

    @Patch("java/io/ObjectInputStream")
    private static final class Input {
        private Input() {}

        private static ClassLoader latestUserDefinedLoader() {
            return ClassLoader.getSystemClassLoader();
        }

        /** Its debugging log would bring all of {@code java.util.logging} along. */
        @Replaces("java/lang/System.getLogger")
        static System.Logger logger(String name) {
            return new Silence();
        }
    }

    @Patch("java/io/ObjectInputFilter$Config")
    private static final class Filters {
        private Filters() {}

        @Replaces("java/lang/System.getLogger")
        static System.Logger logger(String name) {
            return new Silence();
        }

        @Replaces("java/security/Security.getProperty")
        static String securityProperty(String name) {
            return null;
        }
    }

    private static final class Silence implements System.Logger {
        @Override
        public String getName() {
            return "java.io.serialization";
        }

        @Override
        public boolean isLoggable(Level level) {
            return false;
        }

        @Override
        public void log(Level level, ResourceBundle bundle, String message, Throwable thrown) {}

        @Override
        public void log(Level level, ResourceBundle bundle, String format, Object... parameters) {}
    }
}
