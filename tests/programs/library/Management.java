// The platform's management beans, and a server with one of the program's own.
// board: host
// stress: no
import java.lang.management.*;
import java.util.*;
import java.util.concurrent.CountDownLatch;
import javax.management.*;
import javax.management.openmbean.CompositeData;

public class Management {
    static void show(String what, java.util.concurrent.Callable<Object> action) {
        try {
            System.out.println(what + ": " + action.call());
        } catch (Exception e) {
            System.out.println(what + ": " + e);
        }
    }

    public interface FlockMBean {
        int getSize();

        void setSize(int size);

        String call(String word);
    }

    public static class Flock implements FlockMBean {
        private int size;

        @Override public int getSize() { return size; }
        @Override public void setSize(int size) { this.size = size; }
        @Override public String call(String word) { return word.repeat(size); }
    }

    public static void main(String[] args) throws Exception {
        RuntimeMXBean run = ManagementFactory.getRuntimeMXBean();
        show("run", () -> (run.getUptime() >= 0 && run.getStartTime() <= System.currentTimeMillis()) + " " + run.getObjectName());
        MemoryUsage heap = ManagementFactory.getMemoryMXBean().getHeapMemoryUsage();
        show("heap", () -> 0 < heap.getUsed() && heap.getUsed() <= heap.getCommitted());
        show("by kind", () -> ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getAvailableProcessors() > 0);

        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        CountDownLatch end = new CountDownLatch(1);
        Thread waiter = new Thread(() -> show("waited", () -> { end.await(); return true; }), "waiter");
        waiter.start();
        while (waiter.getState() != Thread.State.WAITING) {
            Thread.sleep(1);
        }
        ThreadInfo info = threads.getThreadInfo(waiter.getId(), 2);
        show("thread", () -> info.getThreadName() + " " + info.getThreadState() + " " + info.getStackTrace().length);
        show("listed", () -> Arrays.stream(threads.getAllThreadIds()).anyMatch(id -> id == waiter.getId()));
        end.countDown();
        waiter.join();
        show("ended", () -> threads.getThreadInfo(waiter.getId()));
        show("no id", () -> threads.getThreadInfo(0));

        MBeanServer server = ManagementFactory.getPlatformMBeanServer();
        ObjectName name = new ObjectName("rooks:type=Flock");
        server.registerMBean(new Flock(), name);
        server.setAttribute(name, new Attribute("Size", 2));
        show("invoked", () -> server.invoke(name, "call", new Object[] {"caw"}, new String[] {"java.lang.String"}));
        show("proxy", () -> JMX.newMBeanProxy(server, name, FlockMBean.class).getSize());
        show("statement", () -> new java.beans.Expression(new Flock(), "getSize", null).getValue());
        show("absent", () -> server.getAttribute(name, "Age"));
        show("open", () -> ((CompositeData) server.getAttribute(new ObjectName("java.lang:type=Memory"), "HeapMemoryUsage")).getCompositeType().keySet());
        show("platform", () -> ManagementFactory.getPlatformMXBean(server, MemoryMXBean.class).getHeapMemoryUsage().getUsed() > 0);
    }
}
