// An object that is published by a race may seem unfinished, but for its final fields.
// finds: 120 DoubleChecked.size = 0, which is stale
// options: --ignore-race=DoubleChecked.instance
class DoubleChecked {
    static DoubleChecked instance;
    int size;
    final int finalSize;

    DoubleChecked(int size) {
        this.size = size;
        finalSize = size;
    }

    static void run(boolean mended) throws Exception {
        Together.Task use = () -> {
            DoubleChecked found = instance;
            if (found == null) {
                synchronized (DoubleChecked.class) {
                    found = instance;
                    if (found == null) {
                        instance = found = new DoubleChecked(3);
                    }
                }
            }
            assert (mended ? found.finalSize : found.size) == 3;
        };
        Together.run(use, use);
    }
}
