package rookery.vm;

import rookery.link.Inline;

/** Finds the classes that the image holds. */
public final class Classes {
    private Classes() {}

    @Inline
    public static Class<?> of(int handle) {
        return Intrinsics.asClass(Native.programRef(handle + Abi.CLASS_MIRROR));
    }

    /** The class of a name as {@code Class.getName} gives it, or null. */
    public static Class<?> named(String name) {
        Class<?>[] all = Intrinsics.classes();
        int hash = name.hashCode();
        int first = 0;
        for (int end = all.length; first < end; ) {
            int middle = (first + end) >>> 1;
            if (all[middle].getName().hashCode() < hash) {
                first = middle + 1;
            } else {
                end = middle;
            }
        }
        for (int i = first; i < all.length && all[i].getName().hashCode() == hash; i++) {
            if (all[i].getName().equals(name)) {
                return all[i];
            }
        }
        return null;
    }

    /** The first letter of a type's descriptor, with {@code L} for arrays too. */
    public static char tagOf(Class<?> type) {
        if (!type.isPrimitive()) {
            return 'L';
        }
        return type == boolean.class ? 'Z' : type == long.class ? 'J' : (char) (type.getName().charAt(0) - 'a' + 'A');
    }

    /** Null for the class path. */
    public static String moduleOf(Class<?> type) {
        while (type.isArray()) {
            type = type.getComponentType();
        }
        return type.isPrimitive() ? "java.base" : type.moduleName;
    }

    public static void initialize(Class<?> type) {
        if (type.initializer != 0) {
            Initialization.run(type.handle);
        }
    }
}
