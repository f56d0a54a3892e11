package java.security;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Properties;
import rookery.link.Getter;
import rookery.link.Patch;
import rookery.vm.Classes;
import rookery.vm.Intrinsics;

/** The JDK's own security settings, from the image. */
@Patch(value = "java/security/Security", dropInitializer = true)
final class SecurityPatch {
    private SecurityPatch() {}

    /** The providers' attributes are looked up in the settings too. */
    @Getter("props")
    static Properties settings() {
        return Settings.ALL;
    }

    public static String getProperty(String key) {
        String value = Settings.ALL.getProperty(key);
        return value == null ? null : value.trim();
    }

    public static void setProperty(String key, String value) {
        Settings.ALL.put(key, value);
    }

    /** The image has the class, since the caller names it in a cast. */
    private static Class<?> getSpiClass(String kind) {
        return Classes.named("java.security." + kind + "Spi");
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
