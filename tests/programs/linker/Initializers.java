// The order of initialisers, and those that are cyclic, sleep, fail or race. Nothing runs at link time.
import java.util.Random;

public class Initializers {
    static int note(String what, int value) {
        System.out.println(what);
        return value;
    }

    interface Silent { int A = note("Silent", 1); }

    interface Grand { int B = note("Grand", 2); default void grand() {} }

    interface Between extends Grand { int C = note("Between", 3); }

    interface Loud extends Between { int D = note("Loud", 4); default void loud() {} }

    static class Parent {
        static final int CONSTANT = 5;
        static int inherited = note("Parent sees " + Child.late + " " + Child.FIXED, 6);
    }

    static class Child extends Parent implements Silent, Loud {
        static final String FIXED;
        static int late = note("Child sees " + inherited, 7);

        static { FIXED = "set"; }
    }

    static class Owner { static int value = note("Owner", 8); static void run() {} }

    static class Heir extends Owner { static { note("Heir", 0); } }

    interface Callback { int E = note("Callback", 9); void call(); default void twice() {} }

    static class Slow {
        static int first = 1;
        static int second;

        static {
            try {
                Thread.sleep(20);
            } catch (InterruptedException e) {
                throw new AssertionError(e);
            }
            second = note("Slow", 2);
        }
    }

    static class Broken { static int value = 1 / note("Broken", 0); }

    static class BelowBroken extends Broken { static int own; }

    static class Seeds {
        static final long STARTED = System.nanoTime();
        static final long FIRST = new Random().nextLong();
    }

    public static void main(String[] args) throws InterruptedException {
        System.out.println(Child.CONSTANT + " " + new Child[1].length + " " + Child.class.getSimpleName());
        System.out.println(Child.late + " " + Child.FIXED);
        System.out.println(Heir.value);
        Heir.run();
        new Heir();
        Callback callback = () -> note("called", 0);
        callback.call();

        int[] sums = new int[4];
        Thread[] threads = new Thread[sums.length];
        for (int i = 0; i < threads.length; i++) {
            int own = i;
            (threads[i] = new Thread(() -> sums[own] = Slow.first + Slow.second)).start();
        }
        for (int i = 0; i < threads.length; i++) {
            threads[i].join();
            System.out.println("sum " + sums[i]);
        }

        for (int attempt = 0; attempt < 3; attempt++) {
            try {
                System.out.println(attempt == 1 ? Broken.value : BelowBroken.own);
            } catch (LinkageError e) {
                System.out.println(e + (attempt == 0 ? " from " + e.getCause() : ""));
            }
        }
        long before = System.nanoTime();
        System.out.println((Seeds.STARTED - before >= 0) + " " + (Seeds.FIRST != new Random().nextLong()));
    }
}
