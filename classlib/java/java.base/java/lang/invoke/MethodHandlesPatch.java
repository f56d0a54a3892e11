package java.lang.invoke;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.ByteOrder;
import java.util.Objects;
import rookery.link.Added;
import rookery.link.Patch;
import rookery.link.Unsupported;
import rookery.vm.Access;
import rookery.vm.Caller;

/** Makes variable handles. */
@Patch("java/lang/invoke/MethodHandles")
@Unsupported("method handles")
final class MethodHandlesPatch {
    private MethodHandlesPatch() {}

    public static Lookup lookup() {
        return new Lookup(null, Caller.capture());
    }

    public static Lookup privateLookupIn(Class<?> type, Lookup caller) {
        return new Lookup(Objects.requireNonNull(type), null);
    }

    public static VarHandle arrayElementVarHandle(Class<?> type) {
        return new ElementHandle(type);
    }

    public static VarHandle byteArrayViewVarHandle(Class<?> view, ByteOrder order) {
        return new ViewHandle(byte[].class, view, order);
    }

    public static VarHandle byteBufferViewVarHandle(Class<?> view, ByteOrder order) {
        return new ViewHandle(java.nio.ByteBuffer.class, view, order);
    }

    @Patch("java/lang/invoke/MethodHandles$Lookup")
    @Unsupported("method handles")
    static final class Lookup {
        private final Class<?> chosen;
        /** Stands in for {@code chosen}, since few callers ever ask for their class. */
        private final int[] stack;
        /** The lookup on which {@code in} was called, whose rights this one cannot exceed. */
        private Lookup source;

        @Added
        Lookup(Class<?> chosen, int[] stack) {
            this.chosen = chosen;
            this.stack = stack;
        }

        public Class<?> lookupClass() {
            return chosen != null ? chosen : Caller.resolve(stack);
        }

        public Lookup in(Class<?> type) {
            Lookup moved = new Lookup(Objects.requireNonNull(type), null);
            moved.source = this;
            return moved;
        }

        public VarHandle findVarHandle(Class<?> owner, String name, Class<?> type)
                throws NoSuchFieldException, IllegalAccessException {
            return new FieldHandle(owner, find(owner, name, type, false), type);
        }

        public VarHandle findStaticVarHandle(Class<?> owner, String name, Class<?> type)
                throws NoSuchFieldException, IllegalAccessException {
            return new FieldHandle(owner, find(owner, name, type, true), type);
        }

        public VarHandle unreflectVarHandle(Field field) throws IllegalAccessException {
            checkAccess(field);
            return new FieldHandle(field.getDeclaringClass(), field, field.getType());
        }

        @Added
        private void checkAccess(Field field) throws IllegalAccessException {
            for (Lookup at = this; at != null; at = at.source) {
                Access.check(at.lookupClass(), field.getDeclaringClass(), null, field.getModifiers());
            }
        }

        @Added
        private Field find(Class<?> owner, String name, Class<?> type, boolean isStatic)
                throws NoSuchFieldException, IllegalAccessException {
            Field field = null;
            for (Class<?> at = owner; at != null && field == null; at = at.getSuperclass()) {
                field = Field.find(at, name);
            }
            if (field != null && field.hasType(type) && Modifier.isStatic(field.getModifiers()) == isStatic) {
                checkAccess(field);
                return field;
            }
            String message = "no such field: " + owner.getName() + "." + name + "/" + type.getName()
                    + (isStatic ? "/getStatic" : "/getField");
            if (field != null && field.hasType(type)) {
                throw new IllegalAccessException(message);
            }
            throw new NoSuchFieldException(message);
        }

        @Override
        public String toString() {
            return lookupClass().getName();
        }
    }
}
