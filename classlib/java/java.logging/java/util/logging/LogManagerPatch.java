package java.util.logging;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.MissingResourceException;
import java.util.Objects;
import java.util.ResourceBundle;
import java.util.ServiceLoader;
import rookery.link.Patch;
import rookery.link.Replaces;
import rookery.link.Shadow;
import rookery.link.Unsupported;
import rookery.vm.Caller;
import rookery.vm.Intrinsics;
import rookery.vm.PlainLogger;

/** Logs to standard error, as the JDK is configured to. */
@Patch("java/util/logging/LogManager")
final class LogManagerPatch {
    private static final String CONFIGURATION = """
            handlers = java.util.logging.ConsoleHandler
            .level = INFO
            java.util.logging.ConsoleHandler.level = INFO
            """;

    private LogManagerPatch() {}

    @Shadow
    public native void readConfiguration(InputStream settings) throws IOException;

    public void readConfiguration() throws IOException {
        for (String property : new String[] {"java.util.logging.config.class", "java.util.logging.config.file"}) {
            if (System.getProperty(property) != null) {
                System.err.println("Rookery ignores " + property + "; call LogManager.readConfiguration(InputStream)");
            }
        }
        readConfiguration(new ByteArrayInputStream(CONFIGURATION.getBytes()));
    }

    /** Names in code the classes that a configuration may name, so that they are linked. */
    @Replaces("java/lang/ClassLoader.loadClass")
    static Class<?> find(ClassLoader loader, String name) throws ClassNotFoundException {
        return switch (name) {
            case "java.util.logging.ConsoleHandler" -> ConsoleHandler.class;
            case "java.util.logging.SimpleFormatter" -> SimpleFormatter.class;
            default -> loader.loadClass(name);
        };
    }

    @Replaces("java/lang/Class.newInstance")
    @SuppressWarnings("deprecation")
    static Object create(Class<?> type) throws InstantiationException, IllegalAccessException {
        return type == ConsoleHandler.class ? new ConsoleHandler()
                : type == SimpleFormatter.class ? new SimpleFormatter() : type.newInstance();
    }

    /** Nothing logs before the manager exists. */
    @Replaces("jdk/internal/logger/BootstrapLogger.redirectTemporaryLoggers")
    static void redirectNothing() {}

    @Patch("java/util/logging/Level")
    private static final class Levels {
        @Shadow private String name;
        @Shadow private String resourceBundleName;

        private Levels() {}

        private String computeLocalizedLevelName(Locale locale) {
            boolean standard = resourceBundleName.startsWith("sun.util.logging.");
            return standard ? name : ResourceBundle.getBundle(resourceBundleName, locale).getString(name);
        }
    }

    @Patch("java/util/logging/Level$KnownLevel")
    private static final class KnownLevels {
        private KnownLevels() {}

        @Replaces("jdk/internal/loader/ClassLoaderValue")
        static final class Nothing {}

        private static void registerWithClassLoader(Level level) {
            Custom.LEVELS.add(level);
        }
    }

    /** Keeps custom levels alive, as their class loader would. */
    private static final class Custom {
        static final List<Level> LEVELS = new ArrayList<>();
    }

    @Patch("java/util/logging/Logger")
    private static final class Loggers {
        private Loggers() {}

        private synchronized ResourceBundle findResourceBundle(String name, boolean useCallersModule) {
            try {
                return name == null ? null : ResourceBundle.getBundle(name);
            } catch (MissingResourceException e) {
                return null;
            }
        }
    }

    @Patch(value = "jdk/internal/logger/DefaultLoggerFinder", dropInitializer = true)
    private static final class Finder {
        private Finder() {}

        public static boolean isSystem(Module module) {
            return false;
        }
    }

    /** It only names the formatter's pattern here, and tells the frames of loggers. */
    @Patch(value = "jdk/internal/logger/SimpleConsoleLogger", dropInitializer = true)
    private static final class BootLogger {
        private BootLogger() {}
    }

    /** The JDK's rare notices must not bring all of logging into a program. */
    @Patch("sun/util/logging/PlatformLogger")
    private static final class JdkLoggers {
        private JdkLoggers() {}

        @Replaces("jdk/internal/logger/LazyLoggers.getLazyLogger")
        static System.Logger logger(String name, Module module) {
            return Intrinsics.reaches("java/util/logging/LogManager", "getLogManager") ? Found.FINDER.getLogger(name, module) : new PlainLogger(name);
        }
    }

    @Patch("java/lang/System")
    private static final class SystemLoggers {
        private SystemLoggers() {}

        public static System.Logger getLogger(String name) {
            return Found.FINDER.getLogger(Objects.requireNonNull(name), Caller.resolve(Caller.capture()).getModule());
        }

        public static System.Logger getLogger(String name, ResourceBundle bundle) {
            return Found.FINDER.getLocalizedLogger(Objects.requireNonNull(name), Objects.requireNonNull(bundle), Caller.resolve(Caller.capture()).getModule());
        }
    }

    @Patch("jdk/internal/logger/LoggerFinderLoader")
    @Unsupported("the JDK's own search for a LoggerFinder")
    private static final class Finders {
        private Finders() {}

        public static System.LoggerFinder getLoggerFinder() {
            return Found.FINDER;
        }
    }

    /** The class path's provider, if it lists one; or else {@code java.util.logging}. */
    private static final class Found extends System.LoggerFinder {
        static final System.LoggerFinder FINDER = !Intrinsics.mentions("META-INF/services/java.lang.System$LoggerFinder") ? new Found()
                : ServiceLoader.load(System.LoggerFinder.class).findFirst().orElseGet(Found::new);

        @Override
        public System.Logger getLogger(String name, Module module) {
            return (System.Logger) (Object) Wrapper.of(Logger.getLogger(name));
        }
    }

    @Patch("sun/util/logging/internal/LoggingProviderImpl$JULWrapper")
    private static final class Wrapper {
        private Wrapper() {}

        @Shadow
        static native Wrapper of(Logger logger);
    }
}
