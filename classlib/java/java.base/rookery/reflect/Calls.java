package rookery.reflect;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Modifier;
import rookery.link.Hidden;
import rookery.vm.Classes;
import rookery.vm.Intrinsics;
import rookery.vm.Native;
import rookery.vm.Widening;

/** Reflective calls. The builder writes invokers of a kind only once it reaches the method here that uses them. */
@Hidden
public final class Calls {
    private Calls() {}

    /** As {@code Method.invoke} does, once access has been checked. */
    public static Object invoke(Class<?> owner, MemberInfo method, Object receiver, Object[] arguments)
            throws InvocationTargetException {
        Invoker invoker = methodInvoker(owner, method);
        if (Modifier.isStatic(method.modifiers)) {
            Classes.initialize(owner);
        } else if (!owner.isInstance(java.util.Objects.requireNonNull(receiver))) {
            throw new IllegalArgumentException(Intrinsics.release() < 25 ? "object is not an instance of declaring class"
                    : "object of type " + receiver.getClass().getName() + " is not an instance of " + owner.getName());
        }
        return wrapping(invoker, method.entry, receiver, converted(method.parameters, arguments));
    }

    /** Makes an instance of {@code type} with a constructor of {@code owner}, which is that or a superclass. */
    public static Object construct(Class<?> type, Class<?> owner, MemberInfo constructor, Object[] arguments)
            throws InstantiationException, InvocationTargetException {
        if (Modifier.isAbstract(type.getModifiers())) {
            throw new InstantiationException();
        }
        Invoker invoker = constructorInvoker(owner, constructor);
        Object made = allocate(type);
        wrapping(invoker, constructor.entry, made, converted(constructor.parameters, arguments));
        return made;
    }

    /** Null if the class has no such public constructor. It costs an image far less than {@code Constructor} does. */
    public static Object create(Class<?> type, Class<?>[] parameters, Object... arguments)
            throws InstantiationException, InvocationTargetException {
        for (MemberInfo constructor : ClassInfo.kept(type, type.info.constructors)) {
            if (Modifier.isPublic(constructor.modifiers) && java.util.Arrays.equals(constructor.parameters, parameters)) {
                return construct(type, type, constructor, arguments);
            }
        }
        return null;
    }

    public static Object allocate(Class<?> type) {
        if (!type.instantiable) {
            throw LeftOut.part(type, "the code that an instance of " + type.getName() + " needs");
        }
        Classes.initialize(type);
        return Native.newInstance(type.handle);
    }

    public static Invoker methodInvoker(Class<?> owner, MemberInfo method) {
        return kept(method.invoker, owner, method);
    }

    public static Invoker specialInvoker(Class<?> owner, MemberInfo method) {
        return kept(method.specialInvoker, owner, method);
    }

    public static Invoker constructorInvoker(Class<?> owner, MemberInfo constructor) {
        return kept(constructor.invoker, owner, constructor);
    }

    /** The value of a static that the image does not store. */
    public static Object constant(Class<?> owner, MemberInfo field) {
        try {
            return kept(field.invoker, owner, field).invoke(field.entry, null, null);
        } catch (Throwable thrown) {
            throw rookery.vm.Failures.<RuntimeException>unchecked(thrown);
        }
    }

    private static Invoker kept(Invoker invoker, Class<?> owner, MemberInfo member) {
        if (invoker == null) {
            throw LeftOut.part(owner, owner.getName() + "." + member.name);
        }
        return invoker;
    }

    private static Object wrapping(Invoker invoker, int entry, Object receiver, Object[] arguments)
            throws InvocationTargetException {
        try {
            return invoker.invoke(entry, receiver, arguments);
        } catch (Throwable thrown) {
            throw new InvocationTargetException(thrown);
        }
    }

    /** A copy, since another thread could change the caller's array after the checks. */
    public static Object[] converted(Class<?>[] types, Object[] arguments) {
        int count = arguments == null ? 0 : arguments.length;
        if (count != types.length) {
            throw new IllegalArgumentException(Intrinsics.release() < 21 ? "wrong number of arguments"
                    : "wrong number of arguments: " + count + " expected: " + types.length);
        }
        Object[] exact = types.length == 0 ? (Object[]) Intrinsics.blank(Object[].class) : new Object[types.length];
        for (int i = 0; i < exact.length; i++) {
            Object argument = arguments[i];
            if (types[i].isPrimitive()) {
                if (argument == null) {
                    throw Intrinsics.release() < 21 ? new IllegalArgumentException() : new IllegalArgumentException(new NullPointerException());
                }
                argument = Widening.to(Classes.tagOf(types[i]), argument);
            } else if (argument != null && !types[i].isInstance(argument)) {
                throw new IllegalArgumentException("argument type mismatch");
            }
            exact[i] = argument;
        }
        return exact;
    }
}
