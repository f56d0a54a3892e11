// Counts primes with one thread for each worker core, and times it by the machine's own clock.
// Compare --cores 2 with --cores 512. Argument: the limit.
public class Primes {
    /** Threads take turns at blocks of numbers, since larger ones take longer to test. */
    static final int BLOCK = 60;

    public static void main(String[] args) throws InterruptedException {
        int limit = args.length > 0 ? Integer.parseInt(args[0]) : 1_000_000;
        int workers = Runtime.getRuntime().availableProcessors();
        long start = System.nanoTime();
        int[] counts = new int[workers];
        Thread[] threads = new Thread[workers];
        for (int i = 0; i < workers; i++) {
            int worker = i;
            threads[i] = new Thread(() -> counts[worker] = count(worker, workers, limit));
            threads[i].start();
        }
        int primes = 0;
        for (int i = 0; i < workers; i++) {
            threads[i].join();
            primes += counts[i];
        }
        long milliseconds = (System.nanoTime() - start) / 1_000_000;
        System.out.println(primes + " primes below " + limit);
        System.err.println(milliseconds + " ms on " + workers + " threads");
    }

    static int count(int worker, int workers, int limit) {
        int primes = 0;
        for (long block = (long) worker * BLOCK; block < limit; block += (long) workers * BLOCK) {
            for (int number = (int) block, end = (int) Math.min(block + BLOCK, limit); number < end; number++) {
                primes += isPrime(number) ? 1 : 0;
            }
        }
        return primes;
    }

    static boolean isPrime(int number) {
        if (number < 4 || number % 2 == 0) {
            return number == 2 || number == 3;
        }
        for (int divisor = 3, last = (int) Math.sqrt(number); divisor <= last; divisor += 2) {
            if (number % divisor == 0) {
                return false;
            }
        }
        return true;
    }
}
