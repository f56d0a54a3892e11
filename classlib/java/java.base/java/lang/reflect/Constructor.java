package java.lang.reflect;

import rookery.vm.Classes;
import rookery.vm.Failures;
import rookery.vm.Intrinsics;

/** A constructor without parameters, the only kind that reflection can call. */
public final class Constructor<T> extends AccessibleObject implements Member {
    /** The modifiers of a constructor that is not declared. */
    private static final int ABSENT = -1;

    private final Class<T> owner;

    private Constructor(Class<T> owner) {
        this.owner = owner;
    }

    /** Finds the constructor, if it has all of {@code modifiers}. */
    public static <T> Constructor<T> find(Class<T> owner, Class<?>[] parameters, int modifiers)
            throws NoSuchMethodException {
        if (parameters != null && parameters.length > 0) {
            throw Failures.unsupported("reflection on constructors with parameters, here of " + owner.getName());
        }
        if (owner.factoryModifiers == ABSENT || (owner.factoryModifiers & modifiers) != modifiers) {
            throw new NoSuchMethodException(owner.getName().concat(".<init>()"));
        }
        return new Constructor<>(owner);
    }

    @SuppressWarnings("unchecked")
    public T newInstance(Object... arguments)
            throws InstantiationException, IllegalAccessException, InvocationTargetException {
        checkAccess(this, owner);
        if (arguments != null && arguments.length > 0) {
            throw new IllegalArgumentException("wrong number of arguments");
        }
        if (Modifier.isAbstract(owner.getModifiers())) {
            throw new InstantiationException();
        }
        if (owner.factory == 0) {
            throw Failures.unsupported("reflection on the constructor of " + owner.getName() + ", which no literal names");
        }
        Classes.initialize(owner);
        try {
            return (T) Intrinsics.callForObject(owner.factory);
        } catch (Throwable thrown) {
            throw new InvocationTargetException(thrown);
        }
    }

    @Override
    public Class<T> getDeclaringClass() {
        return owner;
    }

    @Override
    public String getName() {
        return owner.getName();
    }

    @Override
    public int getModifiers() {
        return owner.factoryModifiers;
    }

    @Override
    public boolean isSynthetic() {
        return Modifier.isSynthetic(getModifiers());
    }

    public int getParameterCount() {
        return 0;
    }

    public Class<?>[] getParameterTypes() {
        return new Class<?>[0];
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof Constructor<?> constructor && constructor.owner == owner;
    }

    @Override
    public int hashCode() {
        return getName().hashCode();
    }

    @Override
    public String toString() {
        return (Modifier.toString(getModifiers()) + " " + getName() + "()").strip();
    }
}
