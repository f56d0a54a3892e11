package rookery.vm;

import java.lang.reflect.Modifier;

/** The language's rules of access, for reflection. Modules add none: all are open. */
public final class Access {
    private Access() {}

    /** Whether every class may use such a member. */
    public static boolean isPublic(Class<?> owner, int modifiers) {
        return Modifier.isPublic(modifiers) && isExported(owner);
    }

    /** To the JVM, a protected member class is public. */
    private static boolean isExported(Class<?> type) {
        return (type.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0;
    }

    /** {@code receiver} is the class of the object that is used or made; null for a static member. */
    public static boolean allows(Class<?> caller, Class<?> owner, Class<?> receiver, int modifiers) {
        if (caller.moduleName != null || isPublic(owner, modifiers)) {
            return true;
        }
        if (Modifier.isPrivate(modifiers)) {
            return caller.isNestmateOf(owner);
        }
        return caller.getPackageName().equals(owner.getPackageName())
                || Modifier.isProtected(modifiers) && isExported(owner) && owner.isAssignableFrom(caller)
                        && (receiver == null || caller.isAssignableFrom(receiver));
    }

    public static void check(Class<?> caller, Class<?> owner, Class<?> receiver, int modifiers)
            throws IllegalAccessException {
        if (!allows(caller, owner, receiver, modifiers)) {
            throw new IllegalAccessException(caller + " cannot access a member of " + owner + " with modifiers \""
                    + Modifier.toString(modifiers) + "\"");
        }
    }
}
