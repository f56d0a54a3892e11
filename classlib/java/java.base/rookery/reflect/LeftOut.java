package rookery.reflect;

import java.util.Arrays;
import rookery.link.Hidden;
import rookery.vm.Classes;
import rookery.vm.Intrinsics;
import rookery.vm.StandardStreams;

/**
 * Reports what exists but is not in the image. Libraries swallow the exceptions of their probes, so each report
 * also goes to standard error, once.
 */
@Hidden
public final class LeftOut {
    private LeftOut() {}

    public static RuntimeException part(Class<?> owner, String what) {
        return new UnsupportedOperationException(report(what, Classes.moduleOf(owner) == null, owner.getName()));
    }

    public static RuntimeException arrayOf(Class<?> component) {
        String name = component.getTypeName().concat("[]");
        return new UnsupportedOperationException(report(name, Classes.moduleOf(component) == null, name));
    }

    public static RuntimeException proxy(String interfaces) {
        return new UnsupportedOperationException(warn("the interfaces " + interfaces
                + " are on the class path or in the JDK, but the image has no proxy class for them; link with --keep "
                + quoted("proxy:".concat(interfaces))));
    }

    /** Returns only if there is no such class, or if it is the class path's and only the JDK's will do. */
    public static void checkClass(String name, boolean onlyJdk) throws ClassNotFoundException {
        boolean isOnClassPath = !onlyJdk && holds(Intrinsics.leftOutClasses(), name);
        if (isOnClassPath || holds(Intrinsics.leftOutJdkClasses(), name)) {
            throw new ClassNotFoundException(report(name, isOnClassPath, name));
        }
    }

    public static void checkResource(String name) {
        String type = name.endsWith(".class") ? name.substring(0, name.length() - ".class".length()).replace('/', '.') : "";
        Class<?> kept = type.isEmpty() ? null : Classes.named(type);
        if (holds(Intrinsics.leftOutResources(), name) || holds(Intrinsics.leftOutClasses(), type)
                || kept != null && kept.moduleName == null) {
            report("the resource ".concat(name), true, name);
        }
    }

    /** FNV-1a, as the builder computes it. */
    private static boolean holds(long[] hashes, String name) {
        long hash = 0xcbf29ce484222325L;
        for (int i = 0; i < name.length(); i++) {
            hash = (hash ^ name.charAt(i)) * 0x100000001b3L;
        }
        return Arrays.binarySearch(hashes, hash) >= 0;
    }

    private static String report(String what, boolean isOnClassPath, String pattern) {
        return warn(what + (isOnClassPath ? " is on the class path" : " is in the JDK")
                + ", but the image leaves it out; link with --keep " + quoted(pattern));
    }

    /** For a shell. */
    private static String quoted(String pattern) {
        for (int i = 0; i < pattern.length(); i++) {
            char letter = pattern.charAt(i);
            if (letter < 128 && letter != '/' && letter != '.' && letter != '_' && letter != '-'
                    && (letter < '0' || letter > '9') && ((letter | ' ') < 'a' || (letter | ' ') > 'z')) {
                return "'" + pattern.replace("'", "'\\''") + "'";
            }
        }
        return pattern;
    }

    private static String warn(String message) {
        if (Said.add(message)) {
            StandardStreams.err().println("rookery: ".concat(message));
        }
        return message;
    }

    private static final class Said {
        private static Said newest;

        private final String message;
        private final Said older = newest;

        private Said(String message) {
            this.message = message;
        }

        static synchronized boolean add(String message) {
            for (Said said = newest; said != null; said = said.older) {
                if (said.message.equals(message)) {
                    return false;
                }
            }
            newest = new Said(message);
            return true;
        }
    }
}
