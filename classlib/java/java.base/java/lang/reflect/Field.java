package java.lang.reflect;

import java.lang.annotation.Annotation;
import jdk.internal.misc.Unsafe;
import rookery.vm.Abi;
import rookery.vm.Classes;
import rookery.vm.Failures;
import rookery.vm.Intrinsics;
import rookery.vm.Native;
import rookery.vm.Widening;

/** A row of a class's table of fields. */
public final class Field extends AccessibleObject implements Member {
    private static final int ENUM = 0x4000;

    private final Class<?> owner;
    /** The row's address. */
    private final int row;

    private Field(Class<?> owner, int row) {
        this.owner = owner;
        this.row = row;
    }

    public static Field[] declaredBy(Class<?> owner) {
        int start = Native.programInt(owner.handle + Abi.CLASS_FIELDS + Abi.TABLE_START);
        Field[] fields = new Field[Native.programInt(owner.handle + Abi.CLASS_FIELDS + Abi.TABLE_COUNT)];
        for (int i = 0; i < fields.length; i++) {
            fields[i] = new Field(owner, start + i * Abi.FIELD_BYTES);
        }
        return fields;
    }

    /** Null if the class declares none of this name. */
    public static Field find(Class<?> owner, String name) {
        int row = Native.programInt(owner.handle + Abi.CLASS_FIELDS + Abi.TABLE_START);
        for (int left = Native.programInt(owner.handle + Abi.CLASS_FIELDS + Abi.TABLE_COUNT); left > 0; left--) {
            if (name.equals(Native.programRef(row + Abi.FIELD_NAME))) {
                return new Field(owner, row);
            }
            row += Abi.FIELD_BYTES;
        }
        return null;
    }

    /** In an instance, or in the block of statics. */
    public int offset() {
        return Native.programInt(row + Abi.FIELD_OFFSET);
    }

    public String descriptor() {
        return (String) Native.programRef(row + Abi.FIELD_DESCRIPTOR);
    }

    public boolean hasType(Class<?> type) {
        return type.isPrimitive() ? tag() == Classes.tagOf(type) : descriptor().equals(type.descriptorString());
    }

    /** The block that holds this static field, initialised. */
    public Object statics() {
        if (offset() == 0) {
            throw Failures.unsupported("reflection on " + owner.getName() + "." + getName() + ", which the image does not store");
        }
        Classes.initialize(owner);
        return Native.staticsOf(owner.handle);
    }

    /** The value of a static that the builder has folded; {@code this} if it is not one. */
    private Object constant() {
        Object[] folded = owner.constants == 0 ? new Object[0] : (Object[]) Intrinsics.callForObject(owner.constants);
        for (int i = 0; i < folded.length; i += 2) {
            if (getName().equals(folded[i])) {
                Classes.initialize(owner);
                return folded[i + 1];
            }
        }
        return this;
    }

    @Override
    public Class<?> getDeclaringClass() {
        return owner;
    }

    @Override
    public String getName() {
        return (String) Native.programRef(row + Abi.FIELD_NAME);
    }

    @Override
    public int getModifiers() {
        return Native.programInt(row + Abi.FIELD_ACCESS) & ~Abi.FIELD_ANNOTATED;
    }

    @Override
    public <A extends Annotation> A getAnnotation(Class<A> type) {
        return isAnnotated() ? super.getAnnotation(type) : null;
    }

    @Override
    public Annotation[] getAnnotations() {
        return getDeclaredAnnotations();
    }

    @Override
    public Annotation[] getDeclaredAnnotations() {
        return isAnnotated() ? super.getDeclaredAnnotations() : new Annotation[0];
    }

    private boolean isAnnotated() {
        return (Native.programInt(row + Abi.FIELD_ACCESS) & Abi.FIELD_ANNOTATED) != 0;
    }

    @Override
    public boolean isSynthetic() {
        return Modifier.isSynthetic(getModifiers());
    }

    public boolean isEnumConstant() {
        return (getModifiers() & ENUM) != 0;
    }

    public Class<?> getType() {
        Class<?> type = Classes.described(descriptor());
        if (type == null) {
            throw Failures.unsupported("reflection on " + descriptor() + ", a type that the program never uses");
        }
        return type;
    }

    public Object get(Object receiver) throws IllegalAccessException {
        checkReceiver(receiver);
        Object constant = offset() == 0 ? constant() : this;
        if (constant != this) {
            return constant;
        }
        Object holder = isStatic() ? statics() : receiver;
        Unsafe unsafe = Unsafe.getUnsafe();
        int offset = offset();
        return switch (tag()) {
            case 'Z' -> unsafe.getBooleanVolatile(holder, offset);
            case 'B' -> unsafe.getByteVolatile(holder, offset);
            case 'C' -> unsafe.getCharVolatile(holder, offset);
            case 'S' -> unsafe.getShortVolatile(holder, offset);
            case 'I' -> unsafe.getIntVolatile(holder, offset);
            case 'J' -> unsafe.getLongVolatile(holder, offset);
            case 'F' -> unsafe.getFloatVolatile(holder, offset);
            case 'D' -> unsafe.getDoubleVolatile(holder, offset);
            default -> unsafe.getReferenceVolatile(holder, offset);
        };
    }

    public void set(Object receiver, Object value) throws IllegalAccessException {
        checkReceiver(receiver);
        if (Modifier.isFinal(getModifiers()) && (isStatic() || !isAccessible() || owner.isRecord())) {
            throw new IllegalAccessException(cannotSet(value));
        }
        if (tag() != 'L' && tag() != '[' && !Widening.fits(value, tag())) {
            throw new IllegalArgumentException(cannotSet(value));
        }
        Object holder = isStatic() ? statics() : receiver;
        Unsafe unsafe = Unsafe.getUnsafe();
        int offset = offset();
        switch (tag()) {
            case 'Z' -> unsafe.putBooleanVolatile(holder, offset, Widening.toBoolean(value));
            case 'B' -> unsafe.putByteVolatile(holder, offset, Widening.toByte(value));
            case 'C' -> unsafe.putCharVolatile(holder, offset, Widening.toChar(value));
            case 'S' -> unsafe.putShortVolatile(holder, offset, Widening.toShort(value));
            case 'I' -> unsafe.putIntVolatile(holder, offset, Widening.toInt(value));
            case 'J' -> unsafe.putLongVolatile(holder, offset, Widening.toLong(value));
            case 'F' -> unsafe.putFloatVolatile(holder, offset, Widening.toFloat(value));
            case 'D' -> unsafe.putDoubleVolatile(holder, offset, Widening.toDouble(value));
            default -> {
                if (value != null && !getType().isInstance(value)) {
                    throw new IllegalArgumentException(cannotSet(value));
                }
                unsafe.putReferenceVolatile(holder, offset, value);
            }
        }
    }

    private char tag() {
        return descriptor().charAt(0);
    }

    private boolean isStatic() {
        return Modifier.isStatic(getModifiers());
    }

    private void checkReceiver(Object receiver) throws IllegalAccessException {
        checkAccess(this, isStatic() ? null : receiver.getClass());
        if (!isStatic() && !owner.isInstance(receiver)) {
            throw new IllegalArgumentException(cannotSet(receiver));
        }
    }

    private String cannotSet(Object value) {
        String kind = (isStatic() ? "static " : "") + (Modifier.isFinal(getModifiers()) ? "final " : "");
        return "Can not set " + kind + getType().getName() + " field " + owner.getName() + "." + getName() + " to "
                + (value == null ? "null value" : value.getClass().getName());
    }

    public boolean getBoolean(Object receiver) throws IllegalAccessException {
        return Widening.toBoolean(get(receiver));
    }

    public void setBoolean(Object receiver, boolean value) throws IllegalAccessException {
        set(receiver, value);
    }

    public byte getByte(Object receiver) throws IllegalAccessException {
        return Widening.toByte(get(receiver));
    }

    public void setByte(Object receiver, byte value) throws IllegalAccessException {
        set(receiver, value);
    }

    public char getChar(Object receiver) throws IllegalAccessException {
        return Widening.toChar(get(receiver));
    }

    public void setChar(Object receiver, char value) throws IllegalAccessException {
        set(receiver, value);
    }

    public short getShort(Object receiver) throws IllegalAccessException {
        return Widening.toShort(get(receiver));
    }

    public void setShort(Object receiver, short value) throws IllegalAccessException {
        set(receiver, value);
    }

    public int getInt(Object receiver) throws IllegalAccessException {
        return Widening.toInt(get(receiver));
    }

    public void setInt(Object receiver, int value) throws IllegalAccessException {
        set(receiver, value);
    }

    public long getLong(Object receiver) throws IllegalAccessException {
        return Widening.toLong(get(receiver));
    }

    public void setLong(Object receiver, long value) throws IllegalAccessException {
        set(receiver, value);
    }

    public float getFloat(Object receiver) throws IllegalAccessException {
        return Widening.toFloat(get(receiver));
    }

    public void setFloat(Object receiver, float value) throws IllegalAccessException {
        set(receiver, value);
    }

    public double getDouble(Object receiver) throws IllegalAccessException {
        return Widening.toDouble(get(receiver));
    }

    public void setDouble(Object receiver, double value) throws IllegalAccessException {
        set(receiver, value);
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof Field field && field.row == row;
    }

    @Override
    public int hashCode() {
        return owner.getName().hashCode() ^ getName().hashCode();
    }

    @Override
    public String toString() {
        String type = getType().getTypeName();
        return (Modifier.toString(getModifiers()) + " " + type + " " + owner.getTypeName() + "." + getName()).strip();
    }
}
