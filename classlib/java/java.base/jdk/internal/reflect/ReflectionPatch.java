package jdk.internal.reflect;

import java.util.Set;
import rookery.link.Patch;
import rookery.vm.Access;
import rookery.vm.Caller;

@Patch(value = "jdk/internal/reflect/Reflection", dropInitializer = true)
final class ReflectionPatch {
    private ReflectionPatch() {}

    public static Class<?> getCallerClass() {
        return Caller.resolve(Caller.capture());
    }

    public static void registerFieldsToFilter(Class<?> owner, Set<String> names) {}

    public static void registerMethodsToFilter(Class<?> owner, Set<String> names) {}

    /** No package is restricted. */
    @Patch("sun/reflect/misc/ReflectUtil")
    private static final class Checks {
        private Checks() {}

        public static void ensureMemberAccess(Class<?> caller, Class<?> owner, Object target, int modifiers)
                throws IllegalAccessException {
            if (owner.moduleName == null) {
                Access.check(caller, owner, target == null ? null : target.getClass(), modifiers);
            }
        }

        public static void checkPackageAccess(Class<?> type) {}

        public static void checkPackageAccess(String name) {}
    }
}
