package jdk.internal.reflect;

import java.util.Set;
import rookery.link.Patch;

@Patch(value = "jdk/internal/reflect/Reflection", dropInitializer = true)
final class ReflectionPatch {
    private ReflectionPatch() {}

    public static void registerFieldsToFilter(Class<?> owner, Set<String> names) {}

    public static void registerMethodsToFilter(Class<?> owner, Set<String> names) {}
}
