// The ordinary use of what the manual lists for java.lang and its subpackages, and for Unsafe.
import java.lang.invoke.*;
import java.lang.ref.*;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.nio.*;
import java.util.*;
import java.util.concurrent.Callable;
import java.util.function.*;
import sun.misc.Unsafe;

@SuppressWarnings({"deprecation", "removal", "serial"})
public class OrdinaryLang {
    enum Suit { CLUBS, HEARTS }

    record Point(int x, int y) {}

    static class Cell {
        static int shared = 4;
        int count = 1;
        volatile Object link;
    }

    static Unsafe unsafe() throws ReflectiveOperationException {
        Field door = Unsafe.class.getDeclaredField("theUnsafe");
        door.setAccessible(true);
        return (Unsafe) door.get(null);
    }

    static void show(String what, Callable<Object> action) {
        try {
            System.out.println(what + ": " + action.call());
        } catch (Throwable thrown) {
            System.out.println(what + " threw " + thrown.getClass().getName());
        }
    }

    public static void main(String[] args) {
        show("strings", () -> String.join("|", " a b ".strip().split(" ")) + "x\ny".indent(1).lines().toList() + "%s".formatted("\u00df".toUpperCase()));
        show("casing", () -> "\u039f\u0394\u039f\u03a3".toLowerCase().codePointAt(3) + " " + (int) "I".toLowerCase(new Locale("tr")).charAt(0));
        show("interning", () -> new StringBuilder("gnirts").reverse().toString().intern() == "string");
        show("boxes", () -> Integer.parseInt("-ff", 16) + " " + Long.toUnsignedString(-1) + " " + Double.valueOf("1e-3") + " " + Float.toHexString(3));
        show("Math", () -> Math.floorMod(-7, 3) + " " + Math.hypot(3, 4) + " " + Math.fma(2, 3, 1.5) + " " + (Math.random() < 1));
        show("StrictMath", () -> StrictMath.sin(1e9) + " " + StrictMath.pow(2, 0.3) + " " + StrictMath.log1p(0.1) + " " + StrictMath.cbrt(5));
        show("Character", () -> Character.UnicodeBlock.of('\u03b1') + " " + Character.UnicodeScript.of(0x4e2d) + " " + Character.getNumericValue('\u0663'));
        show("enums", () -> Suit.valueOf("HEARTS").ordinal() + " " + EnumSet.allOf(Suit.class) + Thread.State.valueOf("NEW"));
        show("records", () -> new Point(1, 2) + " " + new Point(1, 2).equals(new Point(1, 2)) + " " + Point.class.isRecord());
        show("exceptions", () -> new Error("outer", new IllegalStateException("inner")).getCause() + " " + new Error().getStackTrace()[0].getClassName());
        show("threads", () -> {
            ThreadGroup group = new ThreadGroup("crew");
            StringBuffer seen = new StringBuffer();
            Thread thread = new Thread(group, () -> seen.append(Thread.currentThread()).append(Thread.activeCount()), "hand");
            thread.start();
            thread.join();
            return seen.toString().replaceAll("#\\d+", "#") + " " + group.activeCount() + " " + group.getParent().getName();
        });
        show("ThreadLocal", () -> {
            ThreadLocal<StringBuffer> inherited = new InheritableThreadLocal<>();
            inherited.set(new StringBuffer("parent"));
            Thread child = new Thread(() -> inherited.get().append(ThreadLocal.withInitial(() -> " child").get()));
            child.start();
            child.join();
            return inherited.get();
        });
        show("ClassValue", () -> new ClassValue<String>() {
            @Override protected String computeValue(Class<?> type) { return type.getSimpleName(); }
        }.get(Map.Entry.class));
        show("properties", () -> System.setProperty("answer", "42") + " " + Integer.getInteger("answer") + " " + System.getProperty("file.separator"));
        show("version", () -> Runtime.version().feature() + " " + (Runtime.getRuntime().maxMemory() > 0));
        show("System.getLogger", () -> System.getLogger("app").isLoggable(System.Logger.Level.DEBUG));
        show("references", () -> {
            ReferenceQueue<Object> queue = new ReferenceQueue<>();
            List<Reference<Object>> all = List.of(new WeakReference<>(new Object(), queue), new PhantomReference<>(new Object(), queue));
            System.gc();
            return all.contains(queue.remove()) + " " + all.contains(queue.remove()) + " " + new SoftReference<>("kept").get();
        });
        show("Cleaner", () -> {
            java.util.concurrent.CountDownLatch cleaned = new java.util.concurrent.CountDownLatch(1);
            Cleaner.create().register(new Object(), cleaned::countDown);
            System.gc();
            cleaned.await();
            return "cleaned";
        });
        show("hierarchy", () -> ArrayList.class.getSuperclass() + " " + Arrays.toString(Deque.class.getInterfaces()) + Cell.class.getCanonicalName());
        show("enum constants", () -> Arrays.toString(Suit.class.getEnumConstants()));
        show("arrays", () -> Array.get(Array.newInstance(long.class, 2), 1) + " " + Array.newInstance(Point.class, 1, 1).getClass().getName());
        show("fields", () -> Arrays.stream(Cell.class.getDeclaredFields()).map(Field::toString).toList());
        show("constructors", () -> Cell.class.getDeclaredConstructor().newInstance().count);
        show("lambdas", () -> ((Function<String, Integer>) String::length).andThen(n -> n + "!" + 1.5 + 'c').apply("four"));
        show("field handles", () -> {
            VarHandle count = MethodHandles.lookup().findVarHandle(Cell.class, "count", int.class);
            VarHandle shared = MethodHandles.lookup().findStaticVarHandle(Cell.class, "shared", int.class);
            Cell cell = new Cell();
            return count.compareAndSet(cell, 1, 2) + " " + count.getAndAdd(cell, 3) + " " + count.getAcquire(cell) + " " + shared.getOpaque();
        });
        show("array handles", () -> MethodHandles.arrayElementVarHandle(long[].class).getAndBitwiseOr(new long[] {5}, 0, 2L));
        show("byte views", () -> MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN).get(new byte[] {0, 0, 1, 2}, 0) + " "
                + MethodHandles.byteBufferViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN).getVolatile(ByteBuffer.allocateDirect(8).putInt(7), 0));
        show("Unsafe fields", () -> {
            Cell cell = new Cell();
            long count = unsafe().objectFieldOffset(Cell.class.getDeclaredField("count"));
            long link = unsafe().objectFieldOffset(Cell.class.getDeclaredField("link"));
            unsafe().putOrderedObject(cell, link, "set");
            return unsafe().compareAndSwapInt(cell, count, 1, 5) + " " + unsafe().getAndAddInt(cell, count, 2) + " " + cell.count + " " + cell.link;
        });
        show("Unsafe statics", () -> {
            Field shared = Cell.class.getDeclaredField("shared");
            Class.forName(Cell.class.getName());
            return unsafe().getInt(unsafe().staticFieldBase(shared), unsafe().staticFieldOffset(shared));
        });
        show("Unsafe elements", () -> {
            long[] longs = {3, 4};
            byte[] bytes = new byte[16];
            unsafe().copyMemory(longs, Unsafe.ARRAY_LONG_BASE_OFFSET, bytes, unsafe().arrayBaseOffset(byte[].class), 16);
            return unsafe().getLong(longs, (long) Unsafe.ARRAY_LONG_BASE_OFFSET + Unsafe.ARRAY_LONG_INDEX_SCALE) + " " + bytes[8];
        });
        show("Unsafe parking", () -> {
            unsafe().unpark(Thread.currentThread());
            unsafe().park(false, 0);
            unsafe().fullFence();
            return "woken";
        });
        show("allocateInstance", () -> ((Cell) unsafe().allocateInstance(Cell.class)).count);
        show("Unsafe by type", () -> {
            for (Field field : Unsafe.class.getDeclaredFields()) {
                if (field.getType() == Unsafe.class) {
                    field.setAccessible(true);
                    return field.get(null) == unsafe();
                }
            }
            return false;
        });
        show("shutdown hooks", () -> {
            Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println("hook")));
            System.exit(0);
            return "not reached";
        });
    }
}
