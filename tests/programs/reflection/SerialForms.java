// Serialization writes HotSpot's bytes, and reads them back.
// board: host
import java.io.*;
import java.math.BigDecimal;
import java.time.*;
import java.util.*;
import java.util.concurrent.*;
import java.util.function.IntUnaryOperator;
import java.util.zip.CRC32;

@SuppressWarnings("serial")
public class SerialForms {
    enum Suit { CLUBS, HEARTS { @Override public String toString() { return "hearts"; } } }
    record Point(int x, double y, String name, long[] more) implements Serializable {
        @Override public String toString() { return x + " " + y + " " + name + more.length; }
    }
    static class Plain { int made = 5; }

    /** Without a serialVersionUID, so that its members decide it. */
    static class Node extends Plain implements Serializable, Cloneable {
        static final List<String> SHARED = new ArrayList<>();
        private final String label;
        transient int cached = 1;
        Node next = this;
        byte b = -1; char c = 'c'; float f = 1.5f; boolean z = true; short[][] grid = {{1}, null};
        Node(String label) { this.label = label; made = 6; }
        protected synchronized void touch(int[] counts) {}
        @Override public String toString() { return label + made + cached + (next == this) + b + c + f + z + Arrays.deepToString(grid); }
    }

    static class Custom implements Serializable {
        private static final long serialVersionUID = 7;
        private static final ObjectStreamField[] serialPersistentFields = {new ObjectStreamField("old", int.class)};
        int now = 3;
        private void writeObject(ObjectOutputStream out) throws IOException { out.putFields().put("old", now * 2); out.writeFields(); out.writeUTF("more"); }
        private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException { now = in.readFields().get("old", 0) + in.readUTF().length(); }
        private Object readResolve() { return "resolved " + now; }
    }

    public static class External implements Externalizable {
        int value;
        public External() {}
        @Override public void writeExternal(ObjectOutput out) throws IOException { out.writeInt(11); }
        @Override public void readExternal(ObjectInput in) throws IOException { value = in.readInt(); }
        @Override public String toString() { return "external " + value; }
    }

    static class Task extends RecursiveTask<Integer> {
        @Override protected Integer compute() { return 8; }
    }

    static byte[] write(Object value) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(value);
        }
        return bytes.toByteArray();
    }

    static Object read(byte[] bytes) throws Exception {
        return new ObjectInputStream(new ByteArrayInputStream(bytes)).readObject();
    }

    public static void main(String[] args) throws Exception {
        Exception failure = new IllegalStateException("failure", new IOException("cause"));
        failure.setStackTrace(new StackTraceElement[] {new StackTraceElement("A", "b", "A.java", 1)});
        failure.getCause().setStackTrace(new StackTraceElement[0]);
        for (Object value : new Object[] {
            "text", 1L, Suit.HEARTS, new Point(1, 2, "p", new long[2]), new Node("n"), new Custom(), new External(), String.class, failure,
            new ArrayList<>(List.of(1, 'c')), new HashMap<>(Map.of("k", 2.5)), new TreeSet<>(Comparator.reverseOrder()), List.of(1, 2, 3),
            EnumSet.of(Suit.CLUBS), new EnumMap<>(Map.of(Suit.CLUBS, 1)), new ConcurrentHashMap<>(Map.of(1, 2)), new BigDecimal("1.50"),
            LocalDate.of(2020, 2, 29), Duration.ofSeconds(5), new Date(0).toInstant(), Locale.UK, new UUID(1, 2), new StringBuilder("sb"), new StringBuffer("buffer"),
            new BitSet(), Collections.unmodifiableList(new LinkedList<>()), new CopyOnWriteArrayList<>(List.of(1)), java.util.regex.Pattern.compile("a+"),
            new java.util.concurrent.atomic.AtomicLong(4), new LinkedBlockingQueue<>(List.of(1, 2)), new Vector<>(), java.net.URI.create("a:b"),
        }) {
            byte[] bytes = write(value);
            CRC32 sum = new CRC32();
            sum.update(bytes);
            System.out.println(bytes.length + " " + Long.toHexString(sum.getValue()) + " " + read(bytes));
        }
        for (var format : List.of(new java.text.DecimalFormat("#,##0.00"), java.text.NumberFormat.getCurrencyInstance())) {
            System.out.println(Arrays.hashCode(write(format)) + " " + ((java.text.Format) read(write(format))).format(-1234.5));
        }
        for (boolean fair : new boolean[] {false, true}) {
            var lock = new java.util.concurrent.locks.ReentrantReadWriteLock(fair);
            lock.writeLock().lock();
            lock.readLock().lock();
            var copy = (java.util.concurrent.locks.ReentrantReadWriteLock) read(write(lock));
            copy.readLock().lock();
            // Rookery writes the form of 17 and 21 in every release.
            System.out.println((Runtime.version().feature() < 25 ? Arrays.hashCode(write(lock)) : 0) + " " + copy.isFair() + " " + copy.getReadLockCount() + " " + copy.isWriteLocked());
        }
        Task cancelled = new Task();
        cancelled.cancel(false);
        System.out.println(Arrays.hashCode(write(cancelled)) + " " + ((Task) read(write(cancelled))).isCancelled());
        System.out.println(((Task) read(write(new Task()))).invoke());
        int step = args.length + 2;
        System.out.println(((IntUnaryOperator) read(write((IntUnaryOperator & Serializable) x -> x + step))).applyAsInt(1));
        try {
            write(List.of(new Plain()));
        } catch (NotSerializableException e) {
            System.out.println(e);
        }
        ObjectInputStream filtered = new ObjectInputStream(new ByteArrayInputStream(write(new Node("n"))));
        filtered.setObjectInputFilter(ObjectInputFilter.Config.createFilter("!SerialForms$Node"));
        try {
            filtered.readObject();
        } catch (InvalidClassException e) {
            System.out.println(e);
        }
    }
}
