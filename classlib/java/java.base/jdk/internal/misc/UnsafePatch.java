package jdk.internal.misc;

import java.lang.reflect.Field;
import java.lang.reflect.Members;
import java.lang.reflect.Modifier;
import java.util.Objects;
import rookery.link.Added;
import rookery.link.Before;
import rookery.link.Constant;
import rookery.link.Getter;
import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.link.Unsupported;
import rookery.reflect.Calls;
import rookery.reflect.FieldRows;
import rookery.reflect.LeftOut;
import rookery.reflect.MemberInfo;
import rookery.vm.Abi;
import rookery.vm.Arrays;
import rookery.vm.Classes;
import rookery.vm.Failures;
import rookery.vm.Intrinsics;
import rookery.vm.Native;
import rookery.vm.Waits;

/** All of {@code Unsafe} but its accessors, which the build generates. There is no memory outside the heap. */
@Patch(value = "jdk/internal/misc/Unsafe", dropInitializer = true)
final class UnsafePatch {
    @Shadow @Constant static final int ADDRESS_SIZE = 4;
    @Before(25) @Shadow @Constant static final int ARRAY_BOOLEAN_BASE_OFFSET = Abi.ARRAY_ELEMENTS;
    @Before(25) @Shadow @Constant static final int ARRAY_BYTE_BASE_OFFSET = Abi.ARRAY_ELEMENTS;
    @Before(25) @Shadow @Constant static final int ARRAY_CHAR_BASE_OFFSET = Abi.ARRAY_ELEMENTS;
    @Before(25) @Shadow @Constant static final int ARRAY_SHORT_BASE_OFFSET = Abi.ARRAY_ELEMENTS;
    @Before(25) @Shadow @Constant static final int ARRAY_INT_BASE_OFFSET = Abi.ARRAY_ELEMENTS;
    @Before(25) @Shadow @Constant static final int ARRAY_LONG_BASE_OFFSET = Abi.ARRAY_ELEMENTS;
    @Before(25) @Shadow @Constant static final int ARRAY_FLOAT_BASE_OFFSET = Abi.ARRAY_ELEMENTS;
    @Before(25) @Shadow @Constant static final int ARRAY_DOUBLE_BASE_OFFSET = Abi.ARRAY_ELEMENTS;
    @Before(25) @Shadow @Constant static final int ARRAY_OBJECT_BASE_OFFSET = Abi.ARRAY_ELEMENTS;
    @Shadow @Constant static final int ARRAY_BOOLEAN_INDEX_SCALE = 1;
    @Shadow @Constant static final int ARRAY_BYTE_INDEX_SCALE = 1;
    @Shadow @Constant static final int ARRAY_CHAR_INDEX_SCALE = 2;
    @Shadow @Constant static final int ARRAY_SHORT_INDEX_SCALE = 2;
    @Shadow @Constant static final int ARRAY_INT_INDEX_SCALE = 4;
    @Shadow @Constant static final int ARRAY_LONG_INDEX_SCALE = 8;
    @Shadow @Constant static final int ARRAY_FLOAT_INDEX_SCALE = 4;
    @Shadow @Constant static final int ARRAY_DOUBLE_INDEX_SCALE = 8;
    @Shadow @Constant static final int ARRAY_OBJECT_INDEX_SCALE = 4;

    private UnsafePatch() {}

    @Getter("theUnsafe")
    static Unsafe instance() {
        return (Unsafe) Intrinsics.blank(Unsafe.class);
    }

    private long objectFieldOffset0(Field field) {
        if (Modifier.isStatic(field.getModifiers())) {
            throw new IllegalArgumentException();
        }
        return storedOffset(field);
    }

    private long objectFieldOffset1(Class<?> owner, String name) {
        int row = FieldRows.find(owner, name);
        if (row == 0) {
            throw new InternalError(name);
        }
        return FieldRows.offset(row);
    }

    /** A static that the builder has folded gets a holder of its own: a box, or else an array. */
    private long staticFieldOffset0(Field field) {
        if (!Modifier.isStatic(field.getModifiers())) {
            throw new IllegalArgumentException();
        }
        boolean isFolded = Members.infoOf(field).invoker != null;
        return !isFolded ? storedOffset(field) : field.getType().isPrimitive() ? Abi.FIELDS : Abi.ARRAY_ELEMENTS;
    }

    private Object staticFieldBase0(Field field) {
        staticFieldOffset0(field);
        MemberInfo info = Members.infoOf(field);
        if (info.invoker == null) {
            return Native.staticsOf(field.getDeclaringClass().handle);
        }
        Object value = Calls.constant(field.getDeclaringClass(), info);
        return field.getType().isPrimitive() ? value : new Object[] {value};
    }

    @Added
    private static int storedOffset(Field field) {
        int offset = Members.infoOf(field).offset;
        if (offset == 0) {
            throw LeftOut.part(field.getDeclaringClass(), field.getDeclaringClass().getName() + "." + field.getName());
        }
        return offset;
    }

    private int arrayBaseOffset0(Class<?> type) {
        return Abi.ARRAY_ELEMENTS;
    }

    private int arrayIndexScale0(Class<?> type) {
        return type.isArray() ? 1 << Arrays.shiftOf(type.handle) : 0;
    }

    private boolean shouldBeInitialized0(Class<?> type) {
        return type.initializer != 0
                && instance().getIntVolatile(Native.staticsOf(type.handle), Abi.STATUS) != Abi.STATUS_INITIALIZED;
    }

    private void ensureClassInitialized0(Class<?> type) {
        Classes.initialize(type);
    }

    public Object allocateInstance(Class<?> type) throws InstantiationException {
        if (Modifier.isAbstract(type.getModifiers())) {
            throw new InstantiationException(type.getName());
        }
        return Calls.allocate(type);
    }

    public void throwException(Throwable thrown) {
        throw Failures.<RuntimeException>unchecked(thrown);
    }

    private void copyMemory0(Object source, long from, Object target, long to, long bytes) {
        Arrays.copyBytes(source, elementOffset(source, from, bytes), target, elementOffset(target, to, bytes), bytes);
    }

    private void copySwapMemory0(Object source, long from, Object target, long to, long bytes, long size) {
        copyMemory0(source, from, target, to, bytes);
        Unsafe unsafe = instance();
        for (long element = to; element < to + bytes; element += size) {
            for (long low = element, high = element + size - 1; low < high; low++, high--) {
                byte swapped = unsafe.getByte(target, low);
                unsafe.putByte(target, low, unsafe.getByte(target, high));
                unsafe.putByte(target, high, swapped);
            }
        }
    }

    private void setMemory0(Object array, long offset, long bytes, byte value) {
        elementOffset(array, offset, bytes);
        for (long i = 0; i < bytes; i++) {
            instance().putByte(array, offset + i, value);
        }
    }

    @Added
    private static int elementOffset(Object array, long offset, long bytes) {
        if (array == null) {
            throw Failures.unsupported("memory outside the heap");
        }
        long size = (long) Intrinsics.arrayLength(array) << Arrays.shiftOf(Intrinsics.classOf(array));
        return (int) Objects.checkFromIndexSize(offset - Abi.ARRAY_ELEMENTS, bytes, size);
    }

    @Unsupported("memory outside the heap")
    private native long allocateMemory0(long bytes);

    private int getLoadAverage0(double[] averages, int count) {
        return -1;
    }

    public void park(boolean absolute, long time) {
        long nanos = time == 0 ? Waits.FOREVER : Math.max(0, Math.min(time, Long.MAX_VALUE / 2));
        if (absolute) {
            nanos = Waits.nanos(Math.max(0, Math.max(0, time) - System.currentTimeMillis()), 0);
        }
        Native.park(Intrinsics.fieldOffset("java/lang/Thread", "permit"), nanos);
    }

    public void unpark(Object thread) {
        if (thread instanceof Thread) {
            Native.unpark(thread, Intrinsics.fieldOffset("java/lang/Thread", "permit"));
        }
    }

    public void loadFence() {
        Native.fence();
    }

    public void storeFence() {
        Native.fence();
    }

    public void fullFence() {
        Native.fence();
    }

    @Patch(value = "jdk/internal/misc/UnsafeConstants", dropInitializer = true)
    private static final class Machine {
        @Shadow @Constant static final int ADDRESS_SIZE0 = ADDRESS_SIZE;
        @Shadow @Constant static final int PAGE_SIZE = 4096;
        @Shadow @Constant static final boolean BIG_ENDIAN = false;
        @Shadow @Constant static final boolean UNALIGNED_ACCESS = false;
        @Shadow @Constant static final int DATA_CACHE_LINE_FLUSH_SIZE = 0;

        private Machine() {}
    }

    @Patch(value = "jdk/internal/misc/ScopedMemoryAccess", dropInitializer = true)
    private static final class Scoped {
        private Scoped() {}

        @Getter("UNSAFE")
        static Unsafe unsafe() {
            return Unsafe.getUnsafe();
        }

        @Getter("theScopedMemoryAccess")
        static ScopedMemoryAccess instance() {
            return (ScopedMemoryAccess) Intrinsics.blank(ScopedMemoryAccess.class);
        }
    }
}
