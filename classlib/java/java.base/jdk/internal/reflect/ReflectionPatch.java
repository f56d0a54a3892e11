package jdk.internal.reflect;

import java.lang.reflect.Constructor;
import java.lang.reflect.Members;
import java.lang.reflect.Modifier;
import java.util.Set;
import rookery.link.Before;
import rookery.link.Patch;
import rookery.vm.Caller;

@Patch(value = "jdk/internal/reflect/Reflection", dropInitializer = true)
final class ReflectionPatch {
    private ReflectionPatch() {}

    public static Class<?> getCallerClass() {
        return Caller.resolve(Caller.capture());
    }

    /** To the JVM, a protected member class is public, and a private one belongs to its package. */
    public static int getClassAccessFlags(Class<?> type) {
        int modifiers = type.getModifiers();
        return modifiers & ~(Modifier.PRIVATE | Modifier.PROTECTED | Modifier.STATIC)
                | (Modifier.isProtected(modifiers) ? Modifier.PUBLIC : 0);
    }

    public static boolean verifyPublicMemberAccess(Class<?> owner, int modifiers) {
        return Modifier.isPublic(modifiers & getClassAccessFlags(owner))
                && (owner.moduleName == null || owner.getModule().isExported(owner.getPackageName()));
    }

    public static boolean areNestMates(Class<?> one, Class<?> other) {
        return one.isNestmateOf(other);
    }

    public static void registerFieldsToFilter(Class<?> owner, Set<String> names) {}

    public static void registerMethodsToFilter(Class<?> owner, Set<String> names) {}

    /** No package is restricted. */
    @Patch("sun/reflect/misc/ReflectUtil")
    private static final class Checks {
        private Checks() {}

        public static void ensureMemberAccess(Class<?> caller, Class<?> owner, Object target, int modifiers)
                throws IllegalAccessException {
            // The caller is the innermost class of the class path, which may be far from the JDK's own request.
            if (owner.moduleName == null) {
                Reflection.ensureMemberAccess(caller, owner, target == null ? null : target.getClass(), modifiers);
            }
        }
    }

    /** It would write classes. */
    @Patch("jdk/internal/reflect/ReflectionFactory")
    private static final class Factory {
        private Factory() {}

        @Before(21)
        private static void checkInitted() {}

        public ConstructorAccessor newConstructorAccessor(Constructor<?> constructor) {
            return Members.maker(constructor.getDeclaringClass(), constructor);
        }

        private Constructor<?> generateConstructor(Class<?> type, Constructor<?> constructor) {
            return Members.retargeted(type, constructor);
        }

        public boolean hasStaticInitializerForSerialization(Class<?> type) {
            return type.info.hasInitializer;
        }
    }
}
