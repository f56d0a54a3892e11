package rookery.vm;

import java.util.Properties;

/** The system properties. No table is built unless the program can change or list them. */
public final class SystemProperties {
    private static final String DEFAULTS = """

            file.encoding=UTF-8
            file.separator=/
            java.class.path=
            java.class.version=61.0
            java.home=/
            java.io.tmpdir=/tmp
            java.runtime.name=Rookery
            java.runtime.version=17
            java.specification.name=Java Platform API Specification
            java.specification.vendor=Oracle Corporation
            java.specification.version=17
            java.vendor=Rookery
            java.version=17
            java.vm.name=Rookery
            java.vm.specification.version=17
            java.vm.vendor=Rookery
            java.vm.version=17
            native.encoding=UTF-8
            os.arch=riscv32
            os.name=Rookery
            os.version=1
            path.separator=:
            sun.arch.data.model=32
            sun.cpu.endian=little
            sun.jnu.encoding=UTF-8
            user.country=US
            user.dir=/
            user.home=/
            user.language=en
            user.name=rookery
            """;
    private static final String LINE_SEPARATOR = "line.separator";

    private SystemProperties() {}

    public static String get(String key) {
        if (Intrinsics.reaches("rookery/vm/SystemProperties", "table")) {
            return Table.current.getProperty(key);
        }
        String given = fromCommandLine(key);
        if (given != null || key.equals(LINE_SEPARATOR)) {
            return given != null ? given : "\n";
        }
        for (int start = 1, end; start < DEFAULTS.length(); start = end + 1) {
            end = DEFAULTS.indexOf('\n', start);
            if (DEFAULTS.startsWith(key, start) && DEFAULTS.startsWith("=", start + key.length())) {
                return DEFAULTS.substring(start + key.length() + 1, end);
            }
        }
        return null;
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
        properties.put(LINE_SEPARATOR, "\n");
        for (int start = 1, end; start < DEFAULTS.length(); start = end + 1) {
            end = DEFAULTS.indexOf('\n', start);
            String setting = DEFAULTS.substring(start, end);
            properties.put(keyOf(setting), valueOf(setting));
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

    private static final class Table {
        static Properties current = initial();
    }
}
