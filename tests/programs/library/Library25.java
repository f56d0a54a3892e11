// since: 25
// stress: no
import module java.base;

/** What the library gained from 22 to 25. */
public class Library25 {
    static final ScopedValue<String> USER = ScopedValue.newInstance();
    static final ScopedValue<Integer> DEPTH = ScopedValue.newInstance();

    sealed interface Shape {}
    non-sealed interface Open extends Shape {}

    static void show(Object... values) {
        IO.println(Arrays.deepToString(values));
    }

    static void scopes() throws Exception {
        ScopedValue.where(USER, "outer").where(DEPTH, 1).run(() -> {
            show(ScopedValue.where(USER, "inner").call(() -> USER.get() + DEPTH.get()), USER.get());
            show(CompletableFuture.supplyAsync(USER::isBound, Thread::startVirtualThread).join());
        });
        try {
            ScopedValue.where(USER, "thrown").call(() -> {
                throw new IOException(USER.get());
            });
        } catch (IOException e) {
            show(e, USER.orElse("unbound"));
        }
    }

    static void gatherers() {
        show(Stream.of(1, 2, 3, 4, 5).gather(Gatherers.windowFixed(2)).toList(), Stream.of(1, 2, 3).gather(Gatherers.scan(() -> 0, Integer::sum)).toList(),
                IntStream.range(0, 200).boxed().parallel().gather(Gatherers.fold(() -> 0, Integer::sum)).findFirst(),
                Stream.of(1, 2, 3, 4).gather(Gatherers.mapConcurrent(2, it -> it + "" + Thread.currentThread().isVirtual())).toList());
    }

    static void delays() throws Exception {
        ScheduledFuture<String> last;
        try (ForkJoinPool pool = new ForkJoinPool(2)) {
            CountDownLatch ticks = new CountDownLatch(3);
            pool.scheduleAtFixedRate(ticks::countDown, 0, 1, TimeUnit.MILLISECONDS);
            ticks.await();
            ScheduledFuture<?> never = pool.schedule(() -> {}, 1, TimeUnit.DAYS);
            Callable<String> slow = () -> {
                Thread.sleep(Long.MAX_VALUE);
                return "slow";
            };
            show(never.cancel(false), pool.submitWithTimeout(slow, 1, TimeUnit.MILLISECONDS, task -> task.complete("late")).get(),
                    pool.submitWithTimeout(() -> "quick", 1, TimeUnit.DAYS, null).get(),
                    pool.invokeAllUninterruptibly(List.<Callable<Integer>>of(() -> 1)).getFirst().resultNow());
            last = pool.schedule(() -> "last", 5, TimeUnit.MILLISECONDS);
            last.get();
        }
        show(last.resultNow(), new CompletableFuture<String>().completeOnTimeout("timed out", 1, TimeUnit.MILLISECONDS).get());
    }

    public static void main(String[] args) throws Exception {
        scopes();
        gatherers();
        delays();
        show(ListFormat.getInstance(Locale.US, ListFormat.Type.STANDARD, ListFormat.Style.FULL).format(List.of("a", "b", "c")),
                Instant.EPOCH.until(Instant.ofEpochSecond(61)), Math.powExact(3, 4), Class.forPrimitiveName("int"), Reader.of("x\ny").readAllLines(),
                Inet4Address.ofLiteral("10.0.0.1"), Path.of("a").resolve("b", "c"), Open.class.toGenericString(), IO.readln());
        try (Deflater deflater = new Deflater()) {
            show(deflater.finished());
        }
        byte[] made = ClassFile.of().build(ClassDesc.of("Made"), type -> type.withMethodBody("run", MethodTypeDesc.of(ConstantDescs.CD_void),
                ClassFile.ACC_STATIC, CodeBuilder::return_));
        show(ClassFile.of().parse(made).methods().getFirst().methodName());
    }
}
