// Handles in static finals are bound by the linker; the same accesses through a parameter are not.
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

public class ConstantHandles {
    static class Cell {
        boolean flag;
        byte tiny;
        char letter = 'a';
        short small;
        long wide;
        float single;
        double real;
        CharSequence text;
        final int fixed = Integer.parseInt("3");
    }

    static class Counter {
        static long total = 40;

        static { System.out.println("Counter"); }
    }

    static class Elsewhere {
        static final VarHandle INTS = MethodHandles.arrayElementVarHandle(int[].class);

        static { System.out.println("Elsewhere"); }
    }

    static final VarHandle FLAG, TINY, LETTER, SMALL, WIDE, SINGLE, REAL, TEXT, FIXED, TOTAL;
    static final VarHandle OBJECTS = MethodHandles.arrayElementVarHandle(Object[].class);

    static {
        try {
            MethodHandles.Lookup lookup = MethodHandles.lookup();
            FLAG = lookup.findVarHandle(Cell.class, "flag", boolean.class);
            TINY = lookup.findVarHandle(Cell.class, "tiny", byte.class);
            LETTER = lookup.findVarHandle(Cell.class, "letter", char.class);
            SMALL = lookup.findVarHandle(Cell.class, "small", short.class);
            WIDE = lookup.findVarHandle(Cell.class, "wide", long.class);
            SINGLE = lookup.findVarHandle(Cell.class, "single", float.class);
            REAL = lookup.findVarHandle(Cell.class, "real", double.class);
            TEXT = lookup.findVarHandle(Cell.class, "text", CharSequence.class);
            FIXED = lookup.findVarHandle(Cell.class, "fixed", int.class);
            TOTAL = lookup.findStaticVarHandle(Counter.class, "total", long.class);
        } catch (ReflectiveOperationException e) {
            throw new ExceptionInInitializerError(e);
        }
    }

    static void attempt(Runnable action) {
        try {
            action.run();
        } catch (RuntimeException e) {
            System.out.println(e.getClass().getName());
        }
    }

    static void unbound(VarHandle handle, Cell cell) {
        System.out.println(handle.varType() + " " + handle.coordinateTypes() + " " + (long) handle.getAndAdd(cell, 1));
    }

    public static void main(String[] args) {
        System.out.println((long) TOTAL.getAndAdd(2) + " " + TOTAL.compareAndSet(42L, 43L) + " " + Counter.total);
        Cell cell = new Cell();
        System.out.println(FLAG.getAndBitwiseXor(cell, true) + " " + FLAG.compareAndExchange(cell, true, false));
        System.out.println(TINY.getAndAdd(cell, (byte) -100) + " " + (int) TINY.getAndAddRelease(cell, (byte) -100));
        System.out.println(LETTER.getAndAdd(cell, '\uffff') + " " + (int) LETTER.getAcquire(cell));
        SMALL.setOpaque(cell, (byte) -1);
        System.out.println(SMALL.getAndBitwiseAndAcquire(cell, (short) 0x7ff0) + " " + (double) SMALL.get(cell));
        WIDE.setRelease(cell, Integer.valueOf(5));
        System.out.println(WIDE.getAndBitwiseOr(cell, 1L << 40) + " " + (Long) WIDE.getAndSetAcquire(cell, 9));
        System.out.println(SINGLE.getAndAdd(cell, 1.5f) + " " + REAL.compareAndSet(cell, -0.0, 1.0) + " "
                + REAL.getAndSet(cell, 2) + " " + REAL.getAndAdd(cell, .25));
        while (!TEXT.weakCompareAndSetPlain(cell, null, "first")) {
            Thread.onSpinWait();
        }
        System.out.println(((String) TEXT.compareAndExchangeRelease(cell, "first", "second")).length());
        unbound(WIDE, cell);
        System.out.println(cell.flag + " " + cell.tiny + " " + cell.letter + " " + cell.small + " " + cell.wide + " "
                + cell.single + " " + cell.real + " " + cell.text + " " + FIXED.getVolatile(cell));

        int[] ints = {1, 2};
        System.out.println(Elsewhere.INTS.getAndBitwiseXor(ints, 1, 7) + " " + ints[1]);
        attempt(() -> Elsewhere.INTS.setVolatile(ints, 2, 0));
        attempt(() -> Elsewhere.INTS.get(ints, -1));
        attempt(() -> Elsewhere.INTS.get((Object) new long[1], 0));
        attempt(() -> OBJECTS.setRelease(new String[1], 0, cell));
        attempt(() -> WIDE.get((Cell) null));
        attempt(() -> WIDE.get((Object) "text"));
        attempt(() -> WIDE.get());
        attempt(() -> TEXT.set(cell, (Object) 1));
        attempt(() -> TEXT.getAndAdd(cell, "text"));
        attempt(() -> REAL.getAndBitwiseOr(cell, 1.0));
        attempt(() -> FIXED.set(cell, 1));
    }
}
