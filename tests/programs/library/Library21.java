// since: 21
import java.io.*;
import java.lang.reflect.*;
import java.math.*;
import java.text.*;
import java.time.*;
import java.time.format.*;
import java.util.*;
import java.util.concurrent.*;
import java.util.regex.*;

/** What the library gained from 18 to 21. */
public class Library21 {
    static void show(Object... values) {
        System.out.println(Arrays.deepToString(values));
    }

    static void sequences() {
        LinkedHashMap<String, Integer> map = LinkedHashMap.newLinkedHashMap(3);
        map.put("b", 2);
        map.putFirst("a", 1);
        map.putLast("c", 3);
        List<Integer> list = new ArrayList<>(map.sequencedValues());
        list.addFirst(list.removeLast());
        show(map.reversed(), map.pollFirstEntry(), list, list.reversed().getFirst(), new TreeSet<>(list).reversed(),
                Collections.unmodifiableSequencedSet(new LinkedHashSet<>(list)).getLast(), new ArrayDeque<>(list).reversed());
    }

    static void numbersAndText() throws IOException {
        show(Math.clamp(7L, 1, 5), Math.ceilDiv(7, 2), Math.unsignedMultiplyHigh(-1, -1), Integer.compress(0xCAFE, 0xFF0), Long.expand(5, 0xF0),
                Float.float16ToFloat(Float.floatToFloat16(1.337f)), 2e23, 1.0E-323, 1.1f * 3, StrictMath.sin(1), StrictMath.log(7),
                BigInteger.TEN.pow(30).parallelMultiply(BigInteger.TWO), BigDecimal.TWO);
        show(new StringBuilder().repeat("ab", 2).repeat('\u20ac', 2).append(-1234567890123L), "a,b".splitWithDelimiters(",", 0), "abcabc".indexOf("c", 3, 6),
                Character.isEmoji(0x1F600), Pattern.compile("(?<x>a)").namedGroups(), String.format("%,010.2f %e %g", 1234.5, 1e-5, 2.0), System.out.charset());
        show(DateTimeFormatter.ofLocalizedPattern("yMMM").format(LocalDate.of(2024, 2, 1)), NumberFormat.getInstance(Locale.of("de", "DE")).format(1234.5),
                DateTimeFormatter.ofLocalizedTime(FormatStyle.SHORT).format(LocalTime.NOON), Locale.caseFoldLanguageTag("EN-us"));
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        new DataOutputStream(bytes).writeDouble(Math.PI);
        show(new DataInputStream(new ByteArrayInputStream(bytes.toByteArray())).readLong());
    }

    static void pools() throws Exception {
        ForkJoinPool closed;
        try (ForkJoinPool pool = new ForkJoinPool(1)) {
            closed = pool;
            show(pool.setParallelism(3), pool.getParallelism());
            CountDownLatch together = new CountDownLatch(3);
            for (int i = 0; i < 3; i++) {
                pool.execute(() -> {
                    together.countDown();
                    while (together.getCount() > 0) {
                        Thread.yield();
                    }
                });
            }
            ForkJoinTask<Integer> task = pool.externalSubmit(ForkJoinTask.adaptInterruptible(() -> 4));
            show(task.quietlyJoin(1, TimeUnit.DAYS), task.state(), task.resultNow(), ForkJoinTask.adapt(() -> 1).quietlyJoinUninterruptibly(1, TimeUnit.MICROSECONDS));
        }
        ForkJoinPool.commonPool().close();
        show(closed.isTerminated(), CompletableFuture.failedFuture(new Error("e")).exceptionNow());
    }

    public static void main(String[] args) throws Exception {
        sequences();
        numbersAndText();
        pools();
        Method main = Library21.class.getMethod("main", String[].class);
        show(Library21.class.accessFlags(), Map.Entry.class.accessFlags(), int.class.accessFlags(), main.accessFlags(),
                Runtime.version().feature() == Integer.parseInt(System.getProperty("java.specification.version")));
    }
}
