/** Race-free threads that fill shared arrays and hand them on under a lock. Argument: rounds. */
public class Handover {
    static final int THREADS = 6;
    static final int[][] TRAYS = new int[THREADS][];
    static long total;

    public static void main(String[] args) throws InterruptedException {
        int rounds = Integer.parseInt(args[0]);
        for (int i = 0; i < THREADS; i++) TRAYS[i] = new int[200];
        Team team = new Team(THREADS);
        long time = team.time(member -> {
            int[] tray = new int[200];
            for (int round = 0; round < rounds; round++) {
                for (int i = 1; i < tray.length; i++) tray[i] = tray[i - 1] * 31 + Integer.toString(i).length();
                synchronized (TRAYS) {
                    int slot = (member + round) % THREADS;
                    int[] taken = TRAYS[slot];
                    TRAYS[slot] = tray;
                    total += tray[1];
                    tray = taken;
                }
            }
        });
        Team.report(time, total, total == (long) THREADS * rounds);
    }
}
