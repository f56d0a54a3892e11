// A list that leaves locking to its callers.
// finds: 121 java.util.ArrayList
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

class SharedList {
    static void run(boolean mended) throws Exception {
        List<Integer> list = mended ? new CopyOnWriteArrayList<>() : new ArrayList<>();
        Together.run(() -> list.add(1), () -> list.add(2));
    }
}
