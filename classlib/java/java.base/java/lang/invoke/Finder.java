package java.lang.invoke;

import static java.lang.invoke.MethodHandleInfo.REF_getStatic;
import static java.lang.invoke.MethodHandleInfo.REF_invokeInterface;
import static java.lang.invoke.MethodHandleInfo.REF_invokeSpecial;
import static java.lang.invoke.MethodHandleInfo.REF_invokeStatic;
import static java.lang.invoke.MethodHandleInfo.REF_invokeVirtual;
import static java.lang.invoke.MethodHandleInfo.REF_newInvokeSpecial;
import static java.lang.invoke.MethodHandleInfo.REF_putStatic;

import java.lang.invoke.MethodHandles.Lookup;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Members;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Objects;
import rookery.link.Hidden;
import sun.invoke.util.VerifyAccess;

/** Resolves members for a lookup as the JVM does for an instruction, and checks access to them. */
@Hidden
final class Finder {
    private final Lookup lookup;

    Finder(Lookup lookup) {
        this.lookup = lookup;
    }

    MethodHandle method(int kind, Class<?> named, String name, MethodType type) throws NoSuchMethodException, IllegalAccessException {
        return caller(kind, named, resolve(kind, named, name, type));
    }

    MethodHandle caller(int kind, Class<?> named, Method method) throws IllegalAccessException {
        checkAccess(kind, named, method);
        boolean isInterface = kind != REF_invokeStatic && method.getDeclaringClass().isInterface() && named.isInterface();
        return new DirectMember(isInterface ? REF_invokeInterface : kind, method).caller(receiver(named, method));
    }

    MethodHandle special(Class<?> named, Method method, Class<?> caller) throws IllegalAccessException {
        boolean isSuperinterface = named.isInterface() && named.isAssignableFrom(caller);
        if ((lookup.lookupModes() & Lookup.PRIVATE) == 0 || caller != lookup.lookupClass() && !isSuperinterface) {
            throw refusal("no private access for invokespecial", caller.toString());
        }
        checkAccess(REF_invokeSpecial, named, method);
        boolean isSuper = named != caller && !named.isInterface() && !Modifier.isPrivate(method.getModifiers());
        Method selected = isSuper && named.isAssignableFrom(caller)
                ? find(caller.getSuperclass(), method.getName(), method.getReturnType(), method.getParameterTypes()) : method;
        return new DirectMember(REF_invokeSpecial, selected).specialCaller(caller);
    }

    Method resolve(int kind, Class<?> named, String name, MethodType type) throws NoSuchMethodException, IllegalAccessException {
        checkClass(named);
        Method method = find(named, Objects.requireNonNull(name), type.returnType(), type.ptypes());
        if (method != null && Modifier.isStatic(method.getModifiers()) == (kind == REF_invokeStatic) && resolves(named, method)) {
            return method;
        }
        String message = "no such method: " + text(kind == REF_invokeVirtual && named.isInterface() ? REF_invokeInterface : kind, named, name, type);
        if (method == null) {
            throw new NoSuchMethodException(message);
        }
        throw new IllegalAccessException(message);
    }

    /** HotSpot lets the JVM refuse first, in its own words, for a lookup that has its class's rights. */
    private boolean resolves(Class<?> named, Member member) {
        return (lookup.lookupModes() & Lookup.PRIVATE) == 0 || allows(named, member.getDeclaringClass(), member.getModifiers());
    }

    private static Method find(Class<?> named, String name, Class<?> result, Class<?>[] parameters) {
        for (Class<?> type = named; type != null; type = type.isInterface() ? Object.class : type.getSuperclass()) {
            Method declared = match(type.getDeclaredMethods(), name, result, parameters);
            if (declared != null) {
                return declared;
            }
        }
        return match(named.getMethods(), name, result, parameters);
    }

    private static Method match(Method[] methods, String name, Class<?> result, Class<?>[] parameters) {
        for (Method method : methods) {
            if (method.getName().equals(name) && method.getReturnType() == result && Arrays.equals(method.getParameterTypes(), parameters)) {
                return method;
            }
        }
        return null;
    }

    MethodHandle constructor(Class<?> named, MethodType type) throws NoSuchMethodException, IllegalAccessException {
        checkClass(named);
        for (Constructor<?> constructor : named.getDeclaredConstructors()) {
            if (type.returnType() == void.class && Arrays.equals(constructor.getParameterTypes(), type.ptypes())) {
                if (!resolves(named, constructor)) {
                    throw new IllegalAccessException("no such constructor: " + text(REF_newInvokeSpecial, named, "<init>", type));
                }
                return maker(constructor);
            }
        }
        throw new NoSuchMethodException("no such constructor: " + text(REF_newInvokeSpecial, named, "<init>", type));
    }

    MethodHandle maker(Constructor<?> constructor) throws IllegalAccessException {
        checkAccess(REF_newInvokeSpecial, constructor.getDeclaringClass(), constructor);
        return new DirectMember(REF_newInvokeSpecial, constructor).maker();
    }

    MethodHandle field(int kind, Class<?> named, String name, Class<?> type) throws NoSuchFieldException, IllegalAccessException {
        checkClass(named);
        Field field = findField(named, Objects.requireNonNull(name), Objects.requireNonNull(type));
        checkField(kind, named, name, type, field == null ? -1 : field.getModifiers());
        return accessor(kind, named, field, false);
    }

    /** The modifiers are negative if nothing was found. */
    static void checkField(int kind, Class<?> named, String name, Class<?> type, int modifiers)
            throws NoSuchFieldException, IllegalAccessException {
        if (modifiers < 0) {
            throw new NoSuchFieldException("no such field: " + text(kind, named, name, type));
        }
        if (Modifier.isStatic(modifiers) != (kind == REF_getStatic || kind == REF_putStatic)) {
            throw new IllegalAccessException("no such field: " + text(kind, named, name, type));
        }
    }

    private static Field findField(Class<?> named, String name, Class<?> type) {
        for (Field field : named.getDeclaredFields()) {
            if (field.getName().equals(name) && field.getType() == type) {
                return field;
            }
        }
        for (Class<?> parent : named.interfaces) {
            Field inherited = findField(parent, name, type);
            if (inherited != null) {
                return inherited;
            }
        }
        return named.getSuperclass() == null ? null : findField(named.getSuperclass(), name, type);
    }

    MethodHandle accessor(int kind, Class<?> named, Field field, boolean isReflected) throws IllegalAccessException {
        if (kind > REF_getStatic && Modifier.isFinal(field.getModifiers()) && (Members.isTrustedFinal(field) || !Members.isOpened(field))) {
            String why = !isReflected || !Members.isTrustedFinal(field) ? "unexpected set of a final field"
                    : Modifier.isStatic(field.getModifiers()) ? "static final field has no write access" : "final field has no write access";
            throw refusal(why, text(kind, field.getDeclaringClass(), field.getName(), field.getType()));
        }
        checkAccess(kind, named, field);
        return new DirectMember(kind, field).accessor(receiver(named, field));
    }

    /** Null for a static member. A protected one of another package serves only the lookup's own kind. */
    private Class<?> receiver(Class<?> named, Member member) {
        Class<?> caller = lookup.lookupClass();
        boolean isNarrowed = Modifier.isProtected(member.getModifiers()) && !Members.isOpened((AccessibleObject) member)
                && named.isAssignableFrom(caller) && !VerifyAccess.isSamePackage(member.getDeclaringClass(), caller);
        return Modifier.isStatic(member.getModifiers()) ? null : isNarrowed ? caller : named;
    }

    void checkClass(Class<?> named) throws IllegalAccessException {
        if (!lookup.isClassAccessible(Objects.requireNonNull(named))) {
            throw refusal("symbolic reference class is not accessible", named.toString());
        }
    }

    void checkAccess(int kind, Class<?> named, Member member) throws IllegalAccessException {
        // Only a subclass's constructor may call a protected one from another package.
        int modifiers = member.getModifiers() & (member instanceof Constructor ? ~Modifier.PROTECTED : ~0);
        if (!Members.isOpened((AccessibleObject) member) && !allows(named, member.getDeclaringClass(), modifiers)) {
            DirectMember direct = new DirectMember(kind, member);
            Object type = member instanceof Field field ? field.getType() : direct.getMethodType();
            throw denial(member.getModifiers(), text(kind, member.getDeclaringClass(), direct.getName(), type));
        }
    }

    boolean allows(Class<?> named, Class<?> owner, int modifiers) {
        return VerifyAccess.isMemberAccessible(named, owner, modifiers, lookup.lookupClass(), lookup.previousLookupClass(), lookup.lookupModes());
    }

    IllegalAccessException denial(int modifiers, String member) {
        return refusal(Modifier.isPublic(modifiers) ? "class is not public" : Modifier.isPrivate(modifiers) ? "member is private"
                : Modifier.isProtected(modifiers) ? "member is protected" : "member is private to package", member);
    }

    private IllegalAccessException refusal(String why, String what) {
        Class<?> caller = lookup.lookupClass();
        String from = lookup.lookupModes() == Lookup.UNCONDITIONAL ? "public Lookup" : caller + " (" + caller.getModule() + ")";
        return new IllegalAccessException(why + ": " + what + ", from " + from);
    }

    static String text(int kind, Class<?> owner, String name, Object type) {
        String typeText = type instanceof Class<?> variable ? "/".concat(variable.getName()) : type.toString();
        return owner.getName() + "." + name + typeText + "/" + MethodHandleInfo.referenceKindToString(kind);
    }
}
