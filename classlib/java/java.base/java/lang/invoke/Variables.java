package java.lang.invoke;

import jdk.internal.misc.Unsafe;
import rookery.vm.Abi;
import rookery.vm.Classes;
import rookery.vm.Widening;

/**
 * A variable handle that works on boxed arguments: coordinates, then values. The builder turns calls on
 * constant handles into single instructions; every other call comes here.
 */
abstract class Variables extends VarHandle {
    private final Class<?> type;
    private final char tag;

    Variables(Class<?> type) {
        super(null);
        this.type = type;
        tag = Classes.tagOf(type);
    }

    abstract int coordinateCount();

    /** Checks the coordinates, and finds the object that holds their variable. */
    abstract Object holder(int operation, Object[] arguments);

    abstract long offset(int operation, Object[] arguments);

    /** Converts between a primitive's bits and those in memory. */
    long reorder(long bits) {
        return bits;
    }

    boolean supports(int operation) {
        return switch (operation) {
            case Abi.ADD -> tag != 'L' && tag != 'Z';
            case Abi.AND, Abi.OR, Abi.XOR -> tag != 'L' && tag != 'F' && tag != 'D';
            default -> true;
        };
    }

    final Object access(int operation, Object[] arguments) {
        if (!supports(operation)) {
            throw new UnsupportedOperationException();
        }
        int values = switch (operation) {
            case Abi.PLAIN_LOAD, Abi.LOAD -> 0;
            case Abi.COMPARE_AND_SET, Abi.COMPARE_AND_EXCHANGE -> 2;
            default -> 1;
        };
        if (arguments.length != coordinateCount() + values) {
            throw new WrongMethodTypeException("wrong number of arguments for " + this);
        }
        Object holder = holder(operation, arguments);
        long offset = offset(operation, arguments);
        Object value = values > 0 ? arguments[arguments.length - 1] : null;
        Object expected = values > 1 ? arguments[arguments.length - 2] : null;
        if (tag == 'L') {
            return accessReference(operation, holder, offset, type.cast(value), type.cast(expected));
        }
        return accessPrimitive(operation, holder, offset, values > 0 ? bits(value) : 0, values > 1 ? bits(expected) : 0);
    }

    private static Object accessReference(int operation, Object holder, long offset, Object value, Object expected) {
        Unsafe unsafe = Unsafe.getUnsafe();
        if (operation == Abi.PLAIN_STORE) {
            unsafe.putReference(holder, offset, value);
            return null;
        }
        return switch (operation) {
            case Abi.PLAIN_LOAD -> unsafe.getReference(holder, offset);
            case Abi.LOAD -> unsafe.getReferenceVolatile(holder, offset);
            case Abi.STORE, Abi.SWAP -> unsafe.getAndSetReference(holder, offset, value);
            case Abi.COMPARE_AND_SET -> unsafe.compareAndSetReference(holder, offset, expected, value);
            default -> unsafe.compareAndExchangeReference(holder, offset, expected, value);
        };
    }

    private Object accessPrimitive(int operation, Object holder, long offset, long value, long expected) {
        if (operation == Abi.PLAIN_LOAD) {
            return box(reorder(load(holder, offset)));
        }
        if (operation == Abi.PLAIN_STORE) {
            store(holder, offset, reorder(value));
            return null;
        }
        if (operation == Abi.COMPARE_AND_SET || operation == Abi.COMPARE_AND_EXCHANGE) {
            long old = exchange(holder, offset, expected, value);
            return operation == Abi.COMPARE_AND_SET ? old == expected : box(old);
        }
        long old = reorder(loadVolatile(holder, offset));
        for (long seen; operation != Abi.LOAD; old = seen) {
            seen = exchange(holder, offset, old, combine(operation, old, value));
            if (seen == old) {
                break;
            }
        }
        return box(old);
    }

    private long combine(int operation, long old, long value) {
        return switch (operation) {
            case Abi.ADD -> tag == 'D' ? bits((Double) box(old) + (Double) box(value))
                    : tag == 'F' ? bits((Float) box(old) + (Float) box(value)) : old + value;
            case Abi.AND -> old & value;
            case Abi.OR -> old | value;
            case Abi.XOR -> old ^ value;
            default -> value;
        };
    }

    final int width() {
        return switch (tag) {
            case 'Z', 'B' -> Byte.BYTES;
            case 'C', 'S' -> Short.BYTES;
            case 'J', 'D' -> Long.BYTES;
            default -> Integer.BYTES;
        };
    }

    private long load(Object holder, long offset) {
        Unsafe unsafe = Unsafe.getUnsafe();
        return switch (width()) {
            case Byte.BYTES -> unsafe.getByte(holder, offset);
            case Short.BYTES -> unsafe.getShortUnaligned(holder, offset);
            case Integer.BYTES -> unsafe.getIntUnaligned(holder, offset);
            default -> unsafe.getLongUnaligned(holder, offset);
        };
    }

    private long loadVolatile(Object holder, long offset) {
        Unsafe unsafe = Unsafe.getUnsafe();
        return switch (width()) {
            case Byte.BYTES -> unsafe.getByteVolatile(holder, offset);
            case Short.BYTES -> unsafe.getShortVolatile(holder, offset);
            case Integer.BYTES -> unsafe.getIntVolatile(holder, offset);
            default -> unsafe.getLongVolatile(holder, offset);
        };
    }

    private void store(Object holder, long offset, long bits) {
        Unsafe unsafe = Unsafe.getUnsafe();
        switch (width()) {
            case Byte.BYTES -> unsafe.putByte(holder, offset, (byte) bits);
            case Short.BYTES -> unsafe.putShortUnaligned(holder, offset, (short) bits);
            case Integer.BYTES -> unsafe.putIntUnaligned(holder, offset, (int) bits);
            default -> unsafe.putLongUnaligned(holder, offset, bits);
        }
    }

    private long exchange(Object holder, long offset, long expected, long value) {
        Unsafe unsafe = Unsafe.getUnsafe();
        long from = reorder(expected);
        long to = reorder(value);
        return reorder(switch (width()) {
            case Byte.BYTES -> unsafe.compareAndExchangeByte(holder, offset, (byte) from, (byte) to);
            case Short.BYTES -> unsafe.compareAndExchangeShort(holder, offset, (short) from, (short) to);
            case Integer.BYTES -> unsafe.compareAndExchangeInt(holder, offset, (int) from, (int) to);
            default -> unsafe.compareAndExchangeLong(holder, offset, from, to);
        });
    }

    /** Sign-extended, whatever the type. */
    private long bits(Object value) {
        return switch (tag) {
            case 'Z' -> Widening.toBoolean(value) ? 1 : 0;
            case 'B' -> Widening.toByte(value);
            case 'C' -> (short) Widening.toChar(value);
            case 'S' -> Widening.toShort(value);
            case 'I' -> Widening.toInt(value);
            case 'F' -> Float.floatToRawIntBits(Widening.toFloat(value));
            case 'D' -> Double.doubleToRawLongBits(Widening.toDouble(value));
            default -> Widening.toLong(value);
        };
    }

    private Object box(long bits) {
        return switch (tag) {
            case 'Z' -> bits != 0;
            case 'B' -> (byte) bits;
            case 'C' -> (char) bits;
            case 'S' -> (short) bits;
            case 'I' -> (int) bits;
            case 'F' -> Float.intBitsToFloat((int) bits);
            case 'D' -> Double.longBitsToDouble(bits);
            default -> bits;
        };
    }

    @Override
    public final Class<?> varType() {
        return type;
    }

    @Override
    public final VarHandle withInvokeExactBehavior() {
        return this;
    }

    @Override
    public final VarHandle withInvokeBehavior() {
        return this;
    }

    @Override
    final MethodType accessModeTypeUncached(AccessType access) {
        return access.accessModeType(null, type, coordinateTypes().toArray(new Class<?>[0]));
    }
}
