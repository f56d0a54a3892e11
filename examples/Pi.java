// Integrates 4 / (1 + x^2) from 0 to 1, with one thread for each worker core.
// Argument: the number of strips.
public class Pi {
    public static void main(String[] args) throws InterruptedException {
        int strips = args.length > 0 ? Integer.parseInt(args[0]) : 500_000;
        int workers = Runtime.getRuntime().availableProcessors();
        double[] sums = new double[workers];
        Thread[] threads = new Thread[workers];
        for (int i = 0; i < workers; i++) {
            int worker = i;
            threads[i] = new Thread(() -> sums[worker] = heights(worker, workers, strips));
            threads[i].start();
        }
        double sum = 0;
        for (int i = 0; i < workers; i++) {
            threads[i].join();
            sum += sums[i];
        }
        // The last digits depend on the order of the additions, so on the number of threads.
        double pi = Math.round(sum / strips * 1e9) / 1e9;
        System.out.println("pi = " + pi + " (" + workers + " threads)");
    }

    static double heights(int first, int stride, int strips) {
        double width = 1.0 / strips;
        double sum = 0;
        for (int strip = first; strip < strips; strip += stride) {
            double x = (strip + 0.5) * width;
            sum += 4 / (1 + x * x);
        }
        return sum;
    }
}
