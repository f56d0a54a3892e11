package java.lang.reflect;

import jdk.internal.reflect.ConstructorAccessor;
import rookery.link.Added;
import rookery.link.Hidden;
import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.reflect.Calls;
import rookery.reflect.ClassInfo;
import rookery.reflect.MemberInfo;

/** Makes the JDK's objects from the builder's records. A member's slot is its index in its list. */
@SuppressWarnings("exports")
public final class Members {
    private Members() {}

    public static Field[] fields(Class<?> owner) {
        MemberInfo[] all = resolved(owner, owner.info.fields);
        Field[] fields = new Field[all.length];
        for (int slot = 0; slot < all.length; slot++) {
            MemberInfo field = all[slot];
            boolean isTrusted = Modifier.isFinal(field.modifiers)
                    && (Modifier.isStatic(field.modifiers) || owner.isRecord() || owner.isHidden());
            fields[slot] = new Field(owner, field.name, field.type, field.modifiers, isTrusted, slot, field.signature,
                    field.extras.annotations);
        }
        return fields;
    }

    public static Method[] methods(Class<?> owner) {
        MemberInfo[] all = resolved(owner, owner.info.methods);
        Method[] methods = new Method[all.length];
        for (int slot = 0; slot < all.length; slot++) {
            MemberInfo method = all[slot];
            MemberInfo.Extras extras = method.extras;
            methods[slot] = new Method(owner, method.name, method.parameters, method.type, method.exceptions,
                    method.modifiers, slot, method.signature, extras.annotations, extras.parameterAnnotations,
                    extras.defaultValue);
        }
        return methods;
    }

    public static Constructor<?>[] constructors(Class<?> owner) {
        Constructor<?>[] constructors = new Constructor<?>[resolved(owner, owner.info.constructors).length];
        for (int slot = 0; slot < constructors.length; slot++) {
            constructors[slot] = constructor(owner, slot);
        }
        return constructors;
    }

    private static <T> Constructor<T> constructor(Class<T> owner, int slot) {
        MemberInfo info = owner.info.constructors[slot];
        return new Constructor<>(owner, info.parameters, info.exceptions, info.modifiers, slot, info.signature,
                info.extras.annotations, info.extras.parameterAnnotations);
    }

    public static RecordComponent[] components(Class<?> owner) {
        MemberInfo[] all = resolved(owner, owner.info.components);
        RecordComponent[] components = new RecordComponent[all.length];
        for (int i = 0; i < all.length; i++) {
            try {
                components[i] = (RecordComponent) (Object) new Component(owner, all[i], owner.getDeclaredMethod(all[i].name));
            } catch (NoSuchMethodException e) {
                components[i] = (RecordComponent) (Object) new Component(owner, all[i], null);
            }
        }
        return components;
    }

    /** As in HotSpot, one declaration that names a missing class spoils its whole list. */
    private static MemberInfo[] resolved(Class<?> owner, MemberInfo[] list) {
        for (MemberInfo member : ClassInfo.kept(owner, list)) {
            String missing = member.extras.missingClass;
            if (missing != null) {
                throw (Error) new NoClassDefFoundError(missing).initCause(new ClassNotFoundException(missing.replace('/', '.')));
            }
        }
        return list;
    }

    public static Field copy(Field root) {
        return root.copy();
    }

    public static Method copy(Method root) {
        return root.copy();
    }

    public static <T> Constructor<T> copy(Constructor<T> root) {
        return root.copy();
    }

    /** A copy that checks nobody's access. */
    public static Field opened(Field field) {
        Field copy = field.getRoot().copy();
        copy.override = true;
        return copy;
    }

    public static boolean isOpened(AccessibleObject member) {
        return member.override;
    }

    public static boolean isTrustedFinal(Field field) {
        return field.isTrustedFinal();
    }

    public static MemberInfo infoOf(Field field) {
        return field.getDeclaringClass().info.fields[((FieldSlot) (Object) field).slot];
    }

    public static MemberInfo infoOf(Method method) {
        return method.getDeclaringClass().info.methods[((MethodSlot) (Object) method).slot];
    }

    public static MemberInfo infoOf(Constructor<?> constructor) {
        return constructor.getDeclaringClass().info.constructors[constructor.getSlot()];
    }

    /** Makes instances of {@code type}, which is the constructor's class or a subclass. */
    public static ConstructorAccessor maker(Class<?> type, Constructor<?> constructor) {
        return new Maker(type, constructor.getDeclaringClass(), infoOf(constructor));
    }

    /** A superclass's constructor that makes instances of {@code type}, as serialization wants it. */
    public static Constructor<?> retargeted(Class<?> type, Constructor<?> constructor) {
        Constructor<?> fresh = constructor(constructor.getDeclaringClass(), constructor.getSlot());
        fresh.setConstructorAccessor(maker(type, constructor));
        fresh.override = true;
        return fresh;
    }

    @Hidden
    private static final class Maker implements ConstructorAccessor {
        private final Class<?> type;
        private final Class<?> owner;
        private final MemberInfo constructor;

        Maker(Class<?> type, Class<?> owner, MemberInfo constructor) {
            this.type = type;
            this.owner = owner;
            this.constructor = constructor;
        }

        @Override
        public Object newInstance(Object[] arguments) throws InstantiationException, InvocationTargetException {
            return Calls.construct(type, owner, constructor, arguments);
        }
    }

    @Patch("java/lang/reflect/Field")
    private static final class FieldSlot {
        @Shadow int slot;

        private FieldSlot() {}
    }

    @Patch("java/lang/reflect/Method")
    private static final class MethodSlot {
        @Shadow int slot;

        private MethodSlot() {}
    }

    @Patch("java/lang/reflect/RecordComponent")
    private static final class Component {
        @Shadow private Class<?> clazz;
        @Shadow private String name;
        @Shadow private Class<?> type;
        @Shadow private Method accessor;
        @Shadow private String signature;
        @Shadow private byte[] annotations;
        @Shadow private byte[] typeAnnotations;

        @Added
        Component(Class<?> owner, MemberInfo info, Method accessor) {
            clazz = owner;
            name = info.name;
            type = info.type;
            this.accessor = accessor;
            signature = info.signature;
            annotations = info.extras.annotations;
            typeAnnotations = info.extras.typeAnnotations;
        }
    }
}
