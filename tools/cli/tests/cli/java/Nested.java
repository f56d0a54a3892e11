/** Hangs while it holds monitors in several frames. */
public class Nested {
    static class A {}
    static class B {}
    static class C {}
    static class D {}

    static final A a = new A();
    static final D d = new D();

    public static void main(String[] args) throws Exception {
        Thread.currentThread().setName("cafe\u0301 \u0939\u093f\u0902\u0926\u0940 \u200d'\"\u202e");
        synchronized (a) {
            synchronized (new B()) {
                new Nested().inlined(args.length);
            }
        }
    }

    synchronized void inlined(int depth) throws Exception {
        recurse(depth + 2);
    }

    static void recurse(int depth) throws Exception {
        synchronized (new C()) {
            depth--;
        }
        if (depth == 0) {
            afterThrow();
        } else if (depth == 1) {
            recurse(depth);
        } else {
            synchronized (a) {
                recurse(depth);
            }
        }
    }

    static void afterThrow() throws Exception {
        try {
            synchronized (new C()) {
                Integer.parseInt("not a number");
            }
        } catch (NumberFormatException expected) {
            synchronized (d) {
                new Thread(Nested::contend, "contender").start();
                d.wait();
            }
        }
    }

    static void contend() {
        synchronized (new C()) {
            synchronized (a) {
                System.out.println("never");
            }
        }
    }
}
