package java.lang;

import java.io.Console;
import java.io.InputStream;
import java.io.PrintStream;
import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import rookery.link.Before;
import rookery.link.Getter;
import rookery.link.Inline;
import rookery.link.Patch;
import rookery.link.Replaces;
import rookery.link.Shadow;
import rookery.link.Unsupported;
import rookery.vm.Arrays;
import rookery.vm.Clock;
import rookery.vm.Native;
import rookery.vm.StandardStreams;
import rookery.vm.SystemProperties;

@Patch(value = "java/lang/System", dropInitializer = true)
final class SystemPatch {
    private SystemPatch() {}

    @Shadow
    private static native void checkKey(String key);

    @Getter("in")
    static InputStream standardInput() {
        return StandardStreams.in();
    }

    @Getter("out")
    static PrintStream standardOutput() {
        return StandardStreams.out();
    }

    @Getter("err")
    static PrintStream standardError() {
        return StandardStreams.err();
    }

    public static void setIn(InputStream in) {
        StandardStreams.setIn(in);
    }

    public static void setOut(PrintStream out) {
        StandardStreams.setOut(out);
    }

    public static void setErr(PrintStream err) {
        StandardStreams.setErr(err);
    }

    public static Console console() {
        return null;
    }

    @SuppressWarnings("removal")
    public static SecurityManager getSecurityManager() {
        return null;
    }

    @SuppressWarnings("removal")
    @Unsupported("security managers")
    public static native void setSecurityManager(SecurityManager manager);

    public static long currentTimeMillis() {
        return Clock.millis();
    }

    @Inline
    public static long nanoTime() {
        return Native.nanoTime();
    }

    @Inline
    public static void arraycopy(Object source, int from, Object target, int to, int length) {
        Arrays.copy(source, from, target, to, length);
    }

    public static int identityHashCode(Object object) {
        return object == null ? 0 : Native.identityHash(object);
    }

    public static String lineSeparator() {
        return "\n";
    }

    public static Properties getProperties() {
        return SystemProperties.table();
    }

    public static void setProperties(Properties properties) {
        SystemProperties.replace(properties);
    }

    public static String getProperty(String key) {
        checkKey(key);
        return SystemProperties.get(key);
    }

    public static String getProperty(String key, String fallback) {
        String value = getProperty(key);
        return value == null ? fallback : value;
    }

    public static String setProperty(String key, String value) {
        checkKey(key);
        return (String) getProperties().setProperty(key, value);
    }

    public static String clearProperty(String key) {
        checkKey(key);
        return (String) getProperties().remove(key);
    }

    public static String getenv(String name) {
        Objects.requireNonNull(name);
        return null;
    }

    public static Map<String, String> getenv() {
        return Collections.emptyMap();
    }

    @Before(25) @Patch("sun/security/action/GetPropertyAction")
    private static final class Settings {
        private Settings() {}

        public static Properties privilegedGetProperties() {
            return SystemProperties.view();
        }
    }

    @Patch("jdk/internal/util/StaticProperty")
    private static final class StartupSettings {
        private StartupSettings() {}

        @Replaces("java/lang/System.getProperties")
        static Properties properties() {
            return SystemProperties.view();
        }
    }
}
