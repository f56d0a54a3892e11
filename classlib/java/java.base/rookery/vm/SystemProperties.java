package rookery.vm;

import java.util.Properties;
import rookery.link.Inline;

/** The system properties. No table is built unless the program can change or list them. */
public final class SystemProperties {
    /** Names and values in turn. */
    private static final String[] DEFAULTS = {
        "file.encoding", "UTF-8",
        "file.separator", "/",
        "java.class.path", "",
        "java.class.version", Intrinsics.release() < 21 ? "61.0" : Intrinsics.release() < 25 ? "65.0" : "69.0",
        "java.home", "/",
        "java.io.tmpdir", "/tmp",
        "java.runtime.name", "Rookery",
        "java.runtime.version", release(),
        "java.specification.name", "Java Platform API Specification",
        "java.specification.vendor", "Oracle Corporation",
        "java.specification.version", release(),
        "java.vendor", "Rookery",
        "java.version", release(),
        "java.vm.name", "Rookery",
        "java.vm.specification.name", "Java Virtual Machine Specification",
        "java.vm.specification.vendor", "Oracle Corporation",
        "java.vm.specification.version", release(),
        "java.vm.vendor", "Rookery",
        "java.vm.version", release(),
        "line.separator", "\n",
        "native.encoding", "UTF-8",
        "os.arch", "riscv32",
        "os.name", "Rookery",
        "os.version", "1",
        "path.separator", ":",
        "sun.arch.data.model", "32",
        "sun.cpu.endian", "little",
        "sun.jnu.encoding", "UTF-8",
        "user.country", "US",
        "user.dir", "/",
        "user.home", "/",
        "user.language", "en",
        "user.name", "rookery",
        "user.timezone", "UTC",
        "stderr.encoding", "UTF-8",
        "stdout.encoding", "UTF-8",
        "stdin.encoding", "UTF-8",
    };

    private SystemProperties() {}

    @Inline
    public static String release() {
        return Intrinsics.release() < 21 ? "17" : Intrinsics.release() < 25 ? "21" : "25";
    }

    /** The last three came with later releases. */
    @Inline
    private static int defaultsLength() {
        return DEFAULTS.length - (Intrinsics.release() < 21 ? 6 : Intrinsics.release() < 25 ? 2 : 0);
    }

    public static String get(String key) {
        if (Intrinsics.reaches("rookery/vm/SystemProperties", "table")) {
            return Table.current.getProperty(key);
        }
        String given = fromCommandLine(key);
        given = given == null ? fromHost(key) : given;
        for (int i = 0; given == null && i < defaultsLength(); i += 2) {
            given = DEFAULTS[i].hashCode() == key.hashCode() && DEFAULTS[i].equals(key) ? DEFAULTS[i + 1] : null;
        }
        return given;
    }

    /** What the JDK reads its settings from, so that it does not need the table. */
    public static Properties view() {
        return (Properties) Intrinsics.blank(View.class);
    }

    private static String fromHost(String key) {
        boolean dependsOnHost = switch (key) {
            case "user.dir", "user.home", "user.name", "java.io.tmpdir" -> true;
            default -> false;
        };
        return dependsOnHost ? Host.askText(HostAbi.PROPERTY, 0, 0, Host.encode(key)).string() : null;
    }

    static String fromCommandLine(String key) {
        String value = null;
        for (String setting : BootArguments.strings(BootArguments.PROPERTY)) {
            if (keyOf(setting).equals(key)) {
                value = valueOf(setting);
            }
        }
        return value;
    }

    public static Properties table() {
        return Table.current;
    }

    public static void replace(Properties properties) {
        if (properties != table()) {
            Table.current = properties == null ? initial() : properties;
        }
    }

    private static Properties initial() {
        Properties properties = new Properties(64);
        for (int i = 0; i < defaultsLength(); i += 2) {
            String own = fromHost(DEFAULTS[i]);
            properties.put(DEFAULTS[i], own == null ? DEFAULTS[i + 1] : own);
        }
        for (String setting : BootArguments.strings(BootArguments.PROPERTY)) {
            properties.put(keyOf(setting), valueOf(setting));
        }
        return properties;
    }

    private static String keyOf(String setting) {
        int equals = setting.indexOf('=');
        return equals < 0 ? setting : setting.substring(0, equals);
    }

    private static String valueOf(String setting) {
        int equals = setting.indexOf('=');
        return equals < 0 ? "" : setting.substring(equals + 1);
    }

    @SuppressWarnings("serial")
    private static final class View extends Properties {
        @Override
        public String getProperty(String key) {
            return System.getProperty(key);
        }

        @Override
        public String getProperty(String key, String fallback) {
            return System.getProperty(key, fallback);
        }

        /** The JDK only ever writes back the time zone that it read. */
        @Override
        public Object setProperty(String key, String value) {
            return getProperty(key);
        }
    }

    private static final class Table {
        static Properties current = initial();
    }
}
