final class Shapes {
    static volatile boolean ready;

    int[] values;
    int size;

    record Point(int x, int y) {}

    static int sum(int[] values) {
        int total = 0;
        for (int i = 0; i < values.length; i++) total ^= values[i];
        return total;
    }

    void fill(int value) {
        for (int i = 0; i < size; i++) values[i] = value;
    }

    void fillWhileSynchronising(int value) {
        for (int i = 0; i < size && ready; i++) values[i] = value;
    }

    int size() {
        return size;
    }

    boolean isEmpty() {
        return size() == 0;
    }

    static int accessors(Shapes shapes) {
        return shapes.isEmpty() ? 7 : shapes.size();
    }

    static int temporary(int x, int y) {
        return new Point(x, y).y();
    }

    static int cast(Object object) {
        return object instanceof Shapes ? ((Shapes) object).size : 0;
    }

    static double scale(double value, int times) {
        while (times-- != 0) value = value % 1.1;
        return value;
    }

    static Object roots(Object dead, Object kept, Object forHandler, int number) {
        try {
            System.gc();
        } catch (RuntimeException thrown) {
            return forHandler;
        }
        return kept;
    }
}
