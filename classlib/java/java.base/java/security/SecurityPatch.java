package java.security;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Properties;
import rookery.link.Patch;
import rookery.vm.Intrinsics;

/** The JDK's own security settings, without its registry of providers. */
@Patch("java/security/Security")
final class SecurityPatch {
    private SecurityPatch() {}

    public static String getProperty(String key) {
        String value = Settings.ALL.getProperty(key);
        return value == null ? null : value.trim();
    }

    public static void setProperty(String key, String value) {
        Settings.ALL.put(key, value);
    }

    private static final class Settings {
        static final Properties ALL = new Properties();

        static {
            try {
                ALL.load(new ByteArrayInputStream(Intrinsics.libraryFile("conf/security/java.security")));
            } catch (IOException e) {
                throw new InternalError(e);
            }
        }
    }
}
