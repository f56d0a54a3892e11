// Counting, listing and destroying groups.
import java.util.*;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;

@SuppressWarnings({"deprecation", "removal", "serial"})
public class ThreadGroups {
    static Thread waiting(ThreadGroup group, String name, CountDownLatch latch) {
        Thread thread = new Thread(group, () -> {
            try {
                latch.await();
            } catch (InterruptedException e) {
                throw new AssertionError(e);
            }
        }, name);
        thread.start();
        return thread;
    }

    static void show(String what, Callable<Object> action) {
        try {
            System.out.println(what + ": " + action.call());
        } catch (Throwable thrown) {
            System.out.println(what + " threw " + thrown.getClass().getName());
        }
    }

    public static void main(String[] args) {
        show("members", () -> {
            ThreadGroup outer = new ThreadGroup("outer");
            CountDownLatch latch = new CountDownLatch(1);
            List<Thread> started = List.of(waiting(new ThreadGroup(outer, "inner"), "first", latch), waiting(outer, "second", latch));
            Thread[] found = new Thread[outer.activeCount()];
            String seen = outer.enumerate(found) + Arrays.toString(found).replaceAll("#\\d+", "#") + outer.enumerate(found, false);
            show("destroying a busy group", () -> { outer.destroy(); return "destroyed"; });
            latch.countDown();
            for (Thread thread : started) {
                thread.join();
            }
            return seen + " " + outer.activeCount() + " " + outer.enumerate(found);
        });
        show("subgroups", () -> {
            ThreadGroup top = new ThreadGroup("top");
            ThreadGroup first = new ThreadGroup(top, "first"), middle = new ThreadGroup(top, "middle"), leaf = new ThreadGroup(middle, "leaf");
            new ThreadGroup(top, "last").destroy();
            Thread unstarted = new Thread(leaf, "unstarted");
            middle.destroy();
            show("destroying twice", () -> { middle.destroy(); return "destroyed"; });
            show("a late subgroup", () -> new ThreadGroup(middle, "late"));
            show("a late start", () -> { unstarted.start(); return "started"; });
            new ThreadGroup(top, "new");
            return first.isDestroyed() + " " + leaf.isDestroyed() + " " + top.activeGroupCount();
        });
        show("daemons", () -> {
            ThreadGroup outer = new ThreadGroup("outer");
            outer.setDaemon(true);
            ThreadGroup inner = new ThreadGroup(outer, "inner");
            List<Boolean> states = new ArrayList<>();
            for (Thread thread : List.of(new Thread(inner, "one"), new Thread(inner, "two"))) {
                thread.start();
                thread.join();
                states.addAll(List.of(inner.isDestroyed(), outer.isDestroyed()));
            }
            return states;
        });
    }
}
