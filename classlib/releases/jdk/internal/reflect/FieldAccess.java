package jdk.internal.reflect;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import jdk.internal.access.SharedSecrets;
import jdk.internal.misc.Unsafe;
import rookery.link.Patch;
import rookery.link.Since;
import rookery.vm.Classes;
import rookery.vm.Widening;

/** Reads and writes a field for reflection. The JDK's own accessors have come to rest on generated method handles. */
@Since(21)
final class FieldAccess implements FieldAccessor {
    private static final Unsafe UNSAFE = Unsafe.getUnsafe();

    private final Field field;
    private final boolean isReadOnly;
    private final boolean isVolatile;
    /** The first letter of its descriptor, with {@code L} for any reference. */
    private final char tag;
    /** Null unless it is static. */
    private final Object statics;
    private final long offset;

    private FieldAccess(Field field, boolean isReadOnly) {
        Classes.initialize(field.getDeclaringClass());
        boolean isStatic = Modifier.isStatic(field.getModifiers());
        this.field = field;
        this.isReadOnly = isReadOnly;
        isVolatile = Modifier.isVolatile(field.getModifiers());
        tag = field.getType().isPrimitive() ? Classes.tagOf(field.getType()) : 'L';
        statics = isStatic ? UNSAFE.staticFieldBase(field) : null;
        offset = isStatic ? UNSAFE.staticFieldOffset(field) : UNSAFE.objectFieldOffset(field);
    }

    @Patch("jdk/internal/reflect/ReflectionFactory")
    private static final class Factory {
        private Factory() {}

        public FieldAccessor newFieldAccessor(Field field, boolean isAccessible) {
            boolean isTrusted = !isAccessible || SharedSecrets.getJavaLangReflectAccess().isTrustedFinalField(field);
            return new FieldAccess(field, isTrusted && Modifier.isFinal(field.getModifiers()));
        }
    }

    private Object holder(Object receiver, boolean isRead) {
        if (statics == null && !field.getDeclaringClass().isAssignableFrom(receiver.getClass())) {
            throw new IllegalArgumentException(refusal(isRead ? "get" : "set", isRead ? "on" : "to", receiver.getClass().getName()));
        }
        return statics == null ? receiver : statics;
    }

    private String refusal(String verb, String preposition, String object) {
        String modifiers = Modifier.toString(field.getModifiers() & (Modifier.STATIC | Modifier.FINAL));
        return "Can not " + verb + (modifiers.isEmpty() ? "" : " ") + modifiers + " " + field.getType().getName() + " field "
                + qualifiedName() + " " + preposition + " " + object;
    }

    private String qualifiedName() {
        return field.getDeclaringClass().getName() + "." + field.getName();
    }

    @Override
    public Object get(Object receiver) {
        Object holder = holder(receiver, true);
        return switch (tag) {
            case 'Z' -> isVolatile ? UNSAFE.getBooleanVolatile(holder, offset) : UNSAFE.getBoolean(holder, offset);
            case 'B' -> isVolatile ? UNSAFE.getByteVolatile(holder, offset) : UNSAFE.getByte(holder, offset);
            case 'C' -> isVolatile ? UNSAFE.getCharVolatile(holder, offset) : UNSAFE.getChar(holder, offset);
            case 'S' -> isVolatile ? UNSAFE.getShortVolatile(holder, offset) : UNSAFE.getShort(holder, offset);
            case 'I' -> isVolatile ? UNSAFE.getIntVolatile(holder, offset) : UNSAFE.getInt(holder, offset);
            case 'J' -> isVolatile ? UNSAFE.getLongVolatile(holder, offset) : UNSAFE.getLong(holder, offset);
            case 'F' -> isVolatile ? UNSAFE.getFloatVolatile(holder, offset) : UNSAFE.getFloat(holder, offset);
            case 'D' -> isVolatile ? UNSAFE.getDoubleVolatile(holder, offset) : UNSAFE.getDouble(holder, offset);
            default -> isVolatile ? UNSAFE.getReferenceVolatile(holder, offset) : UNSAFE.getReference(holder, offset);
        };
    }

    /** {@code tags} are those of the fields that can be read as this type. */
    private Object getAs(Object receiver, String type, String tags) {
        if (tags.indexOf(tag) < 0) {
            throw new IllegalArgumentException("Attempt to get " + field.getType().getName() + " field \"" + qualifiedName()
                    + "\" with illegal data type conversion to " + type);
        }
        return get(receiver);
    }

    @Override public boolean getBoolean(Object from) { return Widening.toBoolean(getAs(from, "boolean", "Z")); }
    @Override public byte getByte(Object from) { return Widening.toByte(getAs(from, "byte", "B")); }
    @Override public char getChar(Object from) { return Widening.toChar(getAs(from, "char", "C")); }
    @Override public short getShort(Object from) { return Widening.toShort(getAs(from, "short", "BS")); }
    @Override public int getInt(Object from) { return Widening.toInt(getAs(from, "int", "BCSI")); }
    @Override public long getLong(Object from) { return Widening.toLong(getAs(from, "long", "BCSIJ")); }
    @Override public float getFloat(Object from) { return Widening.toFloat(getAs(from, "float", "BCSIJF")); }
    @Override public double getDouble(Object from) { return Widening.toDouble(getAs(from, "double", "BCSIJFD")); }

    @Override
    public void set(Object receiver, Object value) throws IllegalAccessException {
        Object holder = holder(receiver, false);
        boolean fits = tag == 'L' ? value == null || field.getType().isInstance(value) : Widening.fits(value, tag);
        if (isReadOnly || !fits) {
            refuse(value == null ? "null value" : value.getClass().getName(), isReadOnly);
        }
        store(holder, value);
    }

    private void setAs(Object receiver, String type, Object value) throws IllegalAccessException {
        boolean fits = Widening.fits(value, tag);
        Object holder = fits ? holder(receiver, false) : null;
        if (isReadOnly || !fits) {
            refuse("(" + type + ")" + value, fits);
        }
        store(holder, value);
    }

    @Override public void setBoolean(Object in, boolean value) throws IllegalAccessException { setAs(in, "boolean", value); }
    @Override public void setByte(Object in, byte value) throws IllegalAccessException { setAs(in, "byte", value); }
    @Override public void setChar(Object in, char value) throws IllegalAccessException { setAs(in, "char", value); }
    @Override public void setShort(Object in, short value) throws IllegalAccessException { setAs(in, "short", value); }
    @Override public void setInt(Object in, int value) throws IllegalAccessException { setAs(in, "int", value); }
    @Override public void setLong(Object in, long value) throws IllegalAccessException { setAs(in, "long", value); }
    @Override public void setFloat(Object in, float value) throws IllegalAccessException { setAs(in, "float", value); }
    @Override public void setDouble(Object in, double value) throws IllegalAccessException { setAs(in, "double", value); }

    private void refuse(String value, boolean forFinality) throws IllegalAccessException {
        if (forFinality) {
            throw new IllegalAccessException(refusal("set", "to", value));
        }
        throw new IllegalArgumentException(refusal("set", "to", value));
    }

    private void store(Object holder, Object value) {
        if (isVolatile) {
            switch (tag) {
                case 'Z' -> UNSAFE.putBooleanVolatile(holder, offset, Widening.toBoolean(value));
                case 'B' -> UNSAFE.putByteVolatile(holder, offset, Widening.toByte(value));
                case 'C' -> UNSAFE.putCharVolatile(holder, offset, Widening.toChar(value));
                case 'S' -> UNSAFE.putShortVolatile(holder, offset, Widening.toShort(value));
                case 'I' -> UNSAFE.putIntVolatile(holder, offset, Widening.toInt(value));
                case 'J' -> UNSAFE.putLongVolatile(holder, offset, Widening.toLong(value));
                case 'F' -> UNSAFE.putFloatVolatile(holder, offset, Widening.toFloat(value));
                case 'D' -> UNSAFE.putDoubleVolatile(holder, offset, Widening.toDouble(value));
                default -> UNSAFE.putReferenceVolatile(holder, offset, value);
            }
            return;
        }
        switch (tag) {
            case 'Z' -> UNSAFE.putBoolean(holder, offset, Widening.toBoolean(value));
            case 'B' -> UNSAFE.putByte(holder, offset, Widening.toByte(value));
            case 'C' -> UNSAFE.putChar(holder, offset, Widening.toChar(value));
            case 'S' -> UNSAFE.putShort(holder, offset, Widening.toShort(value));
            case 'I' -> UNSAFE.putInt(holder, offset, Widening.toInt(value));
            case 'J' -> UNSAFE.putLong(holder, offset, Widening.toLong(value));
            case 'F' -> UNSAFE.putFloat(holder, offset, Widening.toFloat(value));
            case 'D' -> UNSAFE.putDouble(holder, offset, Widening.toDouble(value));
            default -> UNSAFE.putReference(holder, offset, value);
        }
    }
}
