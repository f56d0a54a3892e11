// since: 25
// arguments: one two
import module java.base;

/** Module imports, statements before {@code super}, unnamed variables, and an inherited instance {@code main}. */
public class FlexibleSources extends Launcher {
    FlexibleSources() {
        System.out.println("made");
    }

    static void main() {
        System.out.println("the one with arguments comes first");
    }
}

abstract class Launcher {
    static class Base {
        Base(int size) {
            show();
        }

        void show() {}
    }

    static final class Early extends Base {
        private final List<String> names;
        private final long size;

        Early(int size) {
            if (size < 0) {
                throw new IllegalArgumentException("size " + size);
            }
            names = Collections.nCopies(size, "x");
            this.size = size;
            super(size);
        }

        @Override
        void show() {
            IO.println(names + " " + size);
        }
    }

    record Point(int x, double y, Object tag) {}

    protected void main(String[] words) throws InterruptedException {
        IO.println(getClass().getName() + List.of(words));
        Early early = new Early(2);
        Thread other = Thread.startVirtualThread(early::show);
        other.join();
        try {
            var _ = new Early(-1);
        } catch (IllegalArgumentException _) {
            IO.println("refused");
        }
        for (Object value : List.of(new Point(1, 2, "s"), new Point(2, 3, 4), new Point(3, 4, 5L), "text", 7)) {
            IO.println(switch (value) {
                case Point(int x, _, String _) -> "named " + x;
                case Point(int x, double y, Integer _) when x < y -> "counted";
                case Point(int _, double y, _) -> "at " + y;
                case String _, Integer _ -> "plain";
                default -> "other";
            });
        }
    }
}
