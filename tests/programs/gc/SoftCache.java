// options: --memory 1M
// hotspot: -Xmx16m
// Soft references give way before memory runs out.
import java.lang.ref.ReferenceQueue;
import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.List;

public class SoftCache {
    public static void main(String[] args) throws InterruptedException {
        ReferenceQueue<byte[]> queue = new ReferenceQueue<>();
        List<SoftReference<byte[]>> cache = new ArrayList<>();
        long blocks = 2 * Runtime.getRuntime().maxMemory() / 20_000;
        for (int i = 0; i < blocks; i++) {
            byte[] block = new byte[20_000];
            block[19_999] = (byte) i;
            cache.add(new SoftReference<>(block, queue));
        }
        int wrong = 0;
        for (int i = 0; i < blocks; i++) {
            byte[] block = cache.get(i).get();
            if (block != null && block[19_999] != (byte) i) wrong++;
        }
        System.out.println(wrong + " wrong, the oldest is " + cache.get(0).get() + ", " + queue.remove().get());
    }
}
